"""The iTrax's datums: number, code and region."""

PIECES = (
    b"""
-1 WGS84
0 ADI-M Ethiopia and Sudan, mean
1 ADI-E Burkina Faso
2 ADI-F Cameroon
3 ADI-A Ethiopia
4 ADI-C Mali
5 ADI-D Senegal
6 ADI-B Sudan
7 AFG Somalia
8 ARF-A Botswana
9 ARF-H Burundi
10 ARF-B Lesotho
11 ARF-C Malawi
12 ARF-D Swaziland
13 ARF-E Zaire
14 ARF-F Zambia
15 ARF-G Zimbabwe
16 ARS-M Kenya and Tanzania, mean
17 ARS-A Kenya
18 ARS-B Tanzania
19 PHA Djibouti
20 BID Guinea-Bissau
21 CAP South Africa
22 CGE Tunisia
23 DAL Guinea
""",
    b"""
24 EUR-F Egypt
25 EUR-T Tunisia
26 LEH Ghana
27 LIB Liberia
28 MAS Eritrea
29 MER Morocco
30 MIN-A Cameroon
31 MIN-B Nigeria
32 MPO Gabon
33 NSD Algeria
34 OEG Old Egypt
35 PTB Burkina Faso and Niger, mean
36 PTN Congo
37 SCK Namibia
38 SRL Sierra Leone
39 VOR Algeria
40 AIN-A Bahrain Island
41 AIN-B Saudi Arabia
42 BAT Sumatra (Indonesia)
43 EUR-H Iran
44 HKD Hong Kong
45 HTN Taiwan
46 IND-B Bangladesh
47 IND-I India and Nepal
48 INF-A Thailand
""",
    b"""
49 ING-A Vietnam (near 16 N)
50 ING-B Con Son Island (Vietnam)
51 INH-A1 Thailand (1997)
52 IDN Indonesia
53 KAN Sri Lanka
54 KEA West Malaysia and Singapore
55 KGS Korean Geodetic System
56 NAH-A Masirah Island
57 NAH United Arab Emirates
58 NAH-C Saudi Arabia
59 FAH Oman
60 QAT Qatar
61 SOA Singapore
62 TIL Brunei and East Malaysia (Sarawak and Sabah)
63 TOY-M Japan, Okinawa and South Korea, mean
64 TOY-A Japan
65 TOY-C Okinawa
66 TOY-B South Korea
67 AUA Australia and Tasmania (Australian geodetic 1966)
68 AUG Australia and Tasmania (Australian geodetic 1984)
69 EST Estonia
70 EUR-M Europe 1950, mean
71 EUR-A Western Europe (1950)
72 EUR-E Cyprus
73 EUR-G England, Channel Islands, Scotland and Shetland Islands
""",
    b"""
74 EUR-K England, Ireland, Scotland and Shetland Islands
75 EUR-B Greece
76 EUR-I Italy (Sardinia)
77 EUR-J Italy (Sicily)
78 EUR-L Malta
79 EUR-C Finland and Norway
80 EUR-D Portugal and Spain
81 EUS European 1979, mean
82 HJO Iceland
83 IRL Ireland
84 OGB-M England, Isle of Man, Scotland, Shetland Islands and Wales, mean
85 OGB England
86 OGB England, Isle of Man and Wales
87 OGB Scotland and Shetland Islands
88 OGB-D Wales
89 MOD Sardinia
90 SPK Hungary
91 SPK-B Poland
92 SPK Czechoslovakia
93 SPK-D Latvia
94 SPK-E Kazakhstan
95 SPK-F Albania
96 SPK-G Romania
97 CCD Czechoslovakia
98 CAC Florida and Bahamas, mean
""",
    b"""
99 NAS-C CONUS
100 NAS Western USA
101 NAS Eastern USA
102 NAS Alaska (excluding Aleutian Islands)
103 NAS Aleutian Islands (East of 180 W)
104 NAS Aleutian Islands (West of 180 W)
105 NAS Bahamas (excluding San Salvador Island)
106 NAS-R San Salvador Island
107 NAS Canada including Newfoundland, mean
108 NAS-F Alberta and British Columbia
109 NAS Eastern Canada
110 NAS Manitoba and Ontario
111 NAS NW Territories and Saskatchewan
112 NAS-J Yukon
113 NAS Canal Zone
114 NAS Caribbean
115 NAS Central America
116 NAS Cuba
117 NAS Greenland (Hayes Peninsula)
118 NAS Mexico
119 NAR Alaska (excluding Aleutian Islands)
120 NAR Aleutian Islands
121 NAR Canada
122 NAR CONUS
123 NAR-H Hawaii
""",
    b"""
124 NAR-D Mexico and Central America
125 BOO Colombia
126 CAI Argentina
127 CHU Paraguay
128 COA Brazil
129 PRP-M Bolivia, Chile, Colombia, Ecuador, Guyana, Peru and Venezuela, mean
130 PRP-A Bolivia
131 PRP-B Northern Chile (near 19 S)
132 PRP-C Southern Chile (near 43 S)
133 PRP-D Colombia
134 PRP Ecuador
135 PRP-F Guyana
136 PRP Peru
137 PRP Venezuela
138 HIT Southern Chile (near 53 S)
139 SAN-M South America, mean
140 SAN Argentina
141 SAN-B Bolivia
142 SAN-C Brazil
143 SAN-D Chile
144 SAN-E Colombia
145 SAN Ecuador (excluding Galapagos Islands)
146 SAN-J Baltra, Galapagos Islands
147 SAN-G Guyana
148 SAN-H Paraguay
""",
    b"""
149 SAN-I Peru
150 SAN-K Trinidad and Tobago
151 SAN Venezuela
152 ZAN Suriname
153 AIA Antigua, Leeward Islands
154 ASC Ascension Island
155 SHB St. Helena Island
156 BER Bermuda Islands
157 DID Deception Island, Antarctica
158 FOT Nevis, St. Kitts, Leeward Islands
159 GRA Faial, Graciosa, Pico, Sao Jorge and Terceira Islands (Azores)
160 ISG South Georgia Island
161 LCF Cayman Brac Island
162 ASM Montserrat, Leeward Islands
163 NAP Trinidad and Tobago
164 FLO Corvo and Flores Islands (Azores)
165 PLN Canary Islands
166 POS Porto Santo and Madeira Islands
167 PUR Puerto Rico and Virgin Islands
168 QUO South Greenland
169 SAO Sao Miguel, Santa Maria Islands (Azores)
170 SAP East Falkland Island
171 SGM Salvage Islands
172 TDC Tristan da Cunha
173 ANO Cocos Islands
""",
    b"""
174 GAA Republic of Maldives
175 IST Diego Garcia
176 KEG Kerguelen Island
177 MIK Mahe Island
178 REU Mascarene Islands
179 AMA American Samoa Islands
180 ATF Iwo Jima
181 TRN Tern Island
182 ASQ Marcus Island
183 IBE Efate and Erromango Islands
184 CAO Phoenix Islands
185 CHI Chatham Island (New Zealand)
186 GIZ Gizo Island (New Georgia Islands)
187 EAS Easter Island
188 GEO New Zealand
189 GUA Guam
190 DOB Guadalcanal Island
191 JOH Johnston Island
192 KUS Caroline Islands, Fed. States of Micronesia
193 LUZ Philippines (excluding Mindanao Island)
194 LUZ-B Mindanao Island
195 MID Midway Islands
196 OHA old Hawaiian, mean
197 OHA-A Hawaii
198 OHA-B Kauai
""",
    b"""
199 OHA-C Maui
200 OHA-D Oahu
201 Pitcairn Island
202 Espirito Santo Island
203 MVS Viti Levu Island (Fiji Islands)
204 ENW Marshall Islands
205 WAK Wake Atoll
206 BUR Bangka and Belitung Islands (Indonesia)
207 CAZ Camp McMurdo Area, Antarctica
208 EUR-S Iraq, Israel, Jordan, Lebanon, S. Arabia and Syria
209 GSE Kalimantan (Indonesia)
210 HEN Afghanistan
211 HER former Yugoslavia
212 IND-P Pakistan
213 PUK Russia
214 TAN Madagascar
215 VOI Tunisia/Algeria
216 VOI-2 Tunisia/Algeria
217 YAC Uruguay
218 Sweden
300 KKJ Finland
""",
)

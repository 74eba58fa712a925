"""MediaTek's datums: number, name and region."""

PIECES = (
    b"""
0 WGS84
1 Tokyo Japan
2 Tokyo mean, Japan, South Korea, Okinawa
3 User defined
4 Adindan Burkina Faso
5 Adindan Cameroon
6 Adindan Ethiopia
7 Adindan Mali
8 Adindan mean, Ethiopia, Sudan
9 Adindan Senegal
10 Adindan Sudan
11 Afgooye Somalia
12 Ain El Abd 1970 Bahrain
13 Ain El Abd 1970 Saudi Arabia
14 American Samoa 1962 American Samoa Islands
15 Anna 1 Astro 1965 Cocos Island
16 Antigua Island Astro 1943 Antigua (Leeward Islands)
17 Arc 1950 Botswana
18 Arc 1950 Burundi
19 Arc 1950 Lesotho
20 Arc 1950 Malawi
21 Arc 1950 mean
22 Arc 1950 Swaziland
23 Arc 1950 Zaire
24 Arc 1950 Zambia
""",
    b"""
25 Arc 1950 Zimbabwe
26 Arc 1960 mean, Kenya Tanzania
27 Arc 1960 Kenya
28 Arc 1960 Tanzania
29 Ascension Island 1958 Ascension Island
30 Astro Beacon E 1945 Iwo Jima
31 Astro Dos 71/4 St Helena Island
32 Astro Tern Island (FRIG) 1961 Tern Island
33 Astronomical Station 1952 Marcus Island
34 Australian Geodetic 1966 Australia, Tasmania
35 Australian Geodetic 1984 Australia, Tasmania
36 Ayabelle Lighthouse Djibouti
37 Bellevue (IGN) Efate and Erromango Islands
38 Bermuda 1957 Bermuda
39 Bissau Guinea-Bissau
40 Bogota Observatory Colombia
41 Bukit Rimpah Indonesia (Bangka and Belitung Islands)
42 Camp Area Astro Antarctica (McMurdo Camp Area)
43 Campo Inchauspe Argentina
44 Canton Astro 1966 Phoenix Island
45 Cape South Africa
46 Cape Canaveral Bahamas, Florida
47 Carthage Tunisia
48 Chatham Island Astro 1971
49 Chua Astro Paraguay
""",
    b"""
50 Corrego Alegre Brazil
51 Dabola Guinea
52 Deception Island Deception Island, Antarctica
53 Djakarta (Batavia) Indonesia (Sumatra)
54 Dos 1968 New Georgia Islands (Gizo Island)
55 Easter Island 1967 Easter Island
56 Estonia Coordinate System 1937 Estonia
57 European 1950 Cyprus
58 European 1950 Egypt
59 European 1950 England, Channel Islands, Scotland, Shetland Islands
60 European 1950 England, Ireland, Scotland, Shetland Islands
61 European 1950 Finland, Norway
62 European 1950 Greece
63 European 1950 Iran
64 European 1950 Italy (Sardinia)
65 European 1950 Italy (Sicily)
66 European 1950 Malta
67 European 1950 mean, Western Europe and the Mediterranean
68 European 1950 mean, Austria, Denmark, France, Germany, Netherlands, Switzerland
69 European 1950 mean, Iraq, Israel, Jordan, Lebanon, Kuwait, Saudi Arabia, Syria
70 European 1950 Portugal, Spain
71 European 1950 Tunisia
72 European 1979 mean
73 Fort Thomas 1955 Nevis St Kitts (Leeward Islands)
74 Gan 1970 Republic Of Maldives
""",
    b"""
75 Geodetic Datum 1970 New Zealand
76 Graciosa Base SW 1948 Azores (Faial, Graciosa, Pico, Sao Jorge, Terceira)
77 Guam 1963 Guam
78 Gunung Segara Indonesia (Kalimantan)
79 GUX 1 Astro Guadalcanal Island
80 Herat North Afghanistan
81 Hermannskogel Datum Croatia-Serbia, Bosnia-Herzegovina
82 Hjorsey 1955 Iceland
83 Hong Kong 1963 Hong Kong
84 Hu Tzu Shan Taiwan
85 Indian Bangladesh
86 Indian India, Nepal
87 Indian Pakistan
88 Indian 1954 Thailand
89 Indian 1960 Vietnam (Con Son Island)
90 Indian 1960 Vietnam (Near 16 N)
91 Indian 1975 Thailand
92 Indonesian 1974 Indonesia
93 Ireland 1965 Ireland
94 ISTS 061 Astro 1968 South Georgia Islands
95 ISTS 073 Astro 1969 Diego Garcia
96 Johnston Island 1961 Johnston Island
97 Kandawala Sri Lanka
98 Kerguelen Island 1949 Kerguelen Island
99 Kertau 1948 West Malaysia and Singapore
""",
    b"""
100 Kusaie Astro 1951 Caroline Islands
101 Korean Geodetic System South Korea
102 LC5 Astro 1961 Cayman Brac Island
103 Leigon Ghana
104 Liberia 1964 Liberia
105 Luzon Philippines (Excluding Mindanao)
106 Luzon Philippines (Mindanao)
107 M'Poraloko Gabon
108 Mahe 1971 Mahe Island
109 Massawa Ethiopia (Eritrea)
110 Merchich Morocco
111 Midway Astro 1961 Midway Islands
112 Minna Cameroon
113 Minna Nigeria
114 Montserrat Island Astro 1958 Montserrat (Leeward Island)
115 Nahrwan Oman (Masirah Island)
116 Nahrwan Saudi Arabia
117 Nahrwan United Arab Emirates
118 Naparima BWI Trinidad and Tobago
119 North American 1927 Alaska (Excluding Aleutian Islands)
120 North American 1927 Alaska (Aleutian Islands East of 180 W)
121 North American 1927 Alaska (Aleutian Islands West of 180 W)
122 North American 1927 Bahamas (Except San Salvador Islands)
123 North American 1927 Bahamas (San Salvador Islands)
124 North American 1927 Canada (Alberta, British Columbia)
""",
    b"""
125 North American 1927 Canada (Manitoba, Ontario)
126 North American 1927 Canada (New Brunswick, Newfoundland, Nova Scotia, Quebec)
127 North American 1927 Canada (Northwest Territories, Saskatchewan)
128 North American 1927 Canada (Yukon)
129 North American 1927 Canal Zone
130 North American 1927 Cuba
131 North American 1927 Greenland (Hayes Peninsula)
132 North American 1927 mean, Caribbean
133 North American 1927 mean, Central America
134 North American 1927 mean, Canada
135 North American 1927 mean, CONUS
136 North American 1927 mean, CONUS east of the Mississippi
137 North American 1927 mean, CONUS west of the Mississippi
138 North American 1927 Mexico
139 North American 1983 Alaska (Excluding Aleutian Islands)
140 North American 1983 Aleutian Islands
141 North American 1983 Canada
142 North American 1983 CONUS
143 North American 1983 Hawaii
144 North American 1983 Mexico, Central America
145 North Sahara 1959 Algeria
146 Observatorio Meteorologico 1939 Azores (Corvo and Flores Islands)
147 Old Egyptian 1907 Egypt
148 Old Hawaiian Hawaii
149 Old Hawaiian Kauai
""",
    b"""
150 Old Hawaiian Maui
151 Old Hawaiian mean, Hawaii, Kauai, Maui, Oahu
152 Old Hawaiian Oahu
153 Oman Oman
154 Ordnance Survey 1936 England
155 Ordnance Survey 1936 England, Isle of Man, Wales
156 Ordnance Survey 1936 mean, Great Britain
157 Ordnance Survey 1936 Scotland, Shetland Islands
158 Ordnance Survey 1936 Wales
159 Pico de las Nieves Canary Islands
160 Pitcairn Astro 1967 Pitcairn Island
161 Point 58 mean, Burkina Faso and Niger
162 Pointe Noire 1948 Congo
163 Porto Santo 1936 Porto Santo, Madeira Islands
164 Provisional South American 1956 Bolivia
165 Provisional South American 1956 Chile (Northern Near 19 S)
166 Provisional South American 1956 Chile (Southern Near 43 S)
167 Provisional South American 1956 Colombia
168 Provisional South American 1956 Ecuador
169 Provisional South American 1956 Guyana
170 Provisional South American 1956 mean
171 Provisional South American 1956 Peru
172 Provisional South American 1956 Venezuela
173 Provisional South Chilean 1963 Chile (Near 53 S) (Hito XVIII)
174 Puerto Rico Puerto Rico, Virgin Islands
""",
    b"""
175 Pulkovo 1942 Russia
176 Qatar National Qatar
177 Qornoq Greenland (South)
178 Reunion Mascarene Island
179 Rome 1940 Italy (Sardinia)
180 S-42 (Pulkovo 1942) Hungary
181 S-42 (Pulkovo 1942) Poland
182 S-42 (Pulkovo 1942) Czechoslovakia
183 S-42 (Pulkovo 1942) Latvia
184 S-42 (Pulkovo 1942) Kazakhstan
185 S-42 (Pulkovo 1942) Albania
186 S-42 (Pulkovo 1942) Romania
187 S-JTSK Czechoslovakia (Prior 1 Jan 1993)
188 Santo (Dos) 1965 Espirito Santo Island
189 Sao Braz Azores (Sao Miguel, Santa Maria Islands)
190 Sapper Hill 1943 East Falkland Island
191 Schwarzeck Namibia
192 Selvagem Grande 1938 Salvage Islands
193 Sierra Leone 1960 Sierra Leone
194 South American 1969 Argentina
195 South American 1969 Bolivia
196 South American 1969 Brazil
197 South American 1969 Chile
198 South American 1969 Colombia
199 South American 1969 Ecuador
""",
    b"""
200 South American 1969 Ecuador (Baltra, Galapagos)
201 South American 1969 Guyana
202 South American 1969 mean
203 South American 1969 Paraguay
204 South American 1969 Peru
205 South American 1969 Trinidad and Tobago
206 South American 1969 Venezuela
207 South Asia Singapore
208 Tananarive Observatory 1925 Madagascar
209 Timbalai 1948 Brunei, E Malaysia (Sabah Sarawak)
210 Tokyo Japan
211 Tokyo mean, Japan, South Korea, Okinawa
212 Tokyo Okinawa
213 Tokyo South Korea
214 Tristan Astro 1968 Tristan da Cunha
215 Viti Levu 1916 Fiji (Viti Levu Island)
216 Voirol 1960 Algeria
217 Wake Island Astro 1952 Wake Atoll
218 Wake-Eniwetok 1960 Marshall Islands
219 WGS72
220 WGS84
221 Yacare Uruguay
222 Zanderij Suriname
""",
)

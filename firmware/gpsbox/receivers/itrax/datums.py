"""The iTrax's datums, the first half: number, code and region."""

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
""",
    b"""
21 CAP South Africa
22 CGE Tunisia
23 DAL Guinea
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
""",
    b"""
43 EUR-H Iran
44 HKD Hong Kong
45 HTN Taiwan
46 IND-B Bangladesh
47 IND-I India and Nepal
48 INF-A Thailand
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
""",
    b"""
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
""",
    b"""
73 EUR-G England, Channel Islands, Scotland and Shetland Islands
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
""",
    b"""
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
99 NAS-C CONUS
100 NAS Western USA
101 NAS Eastern USA
102 NAS Alaska (excluding Aleutian Islands)
""",
    b"""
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
""",
    b"""
115 NAS Central America
116 NAS Cuba
117 NAS Greenland (Hayes Peninsula)
""",
)

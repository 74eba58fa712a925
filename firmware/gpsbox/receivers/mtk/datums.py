"""MediaTek's datums, the first half: number, name and region."""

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
""",
    b"""
16 Antigua Island Astro 1943 Antigua (Leeward Islands)
17 Arc 1950 Botswana
18 Arc 1950 Burundi
19 Arc 1950 Lesotho
20 Arc 1950 Malawi
21 Arc 1950 mean
22 Arc 1950 Swaziland
23 Arc 1950 Zaire
24 Arc 1950 Zambia
25 Arc 1950 Zimbabwe
26 Arc 1960 mean, Kenya Tanzania
27 Arc 1960 Kenya
28 Arc 1960 Tanzania
29 Ascension Island 1958 Ascension Island
30 Astro Beacon E 1945 Iwo Jima
""",
    b"""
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
""",
    b"""
41 Bukit Rimpah Indonesia (Bangka and Belitung Islands)
42 Camp Area Astro Antarctica (McMurdo Camp Area)
43 Campo Inchauspe Argentina
44 Canton Astro 1966 Phoenix Island
45 Cape South Africa
46 Cape Canaveral Bahamas, Florida
47 Carthage Tunisia
48 Chatham Island Astro 1971
49 Chua Astro Paraguay
50 Corrego Alegre Brazil
51 Dabola Guinea
52 Deception Island Deception Island, Antarctica
""",
    b"""
53 Djakarta (Batavia) Indonesia (Sumatra)
54 Dos 1968 New Georgia Islands (Gizo Island)
55 Easter Island 1967 Easter Island
56 Estonia Coordinate System 1937 Estonia
57 European 1950 Cyprus
58 European 1950 Egypt
59 European 1950 England, Channel Islands, Scotland, Shetland Islands
60 European 1950 England, Ireland, Scotland, Shetland Islands
61 European 1950 Finland, Norway
""",
    b"""
62 European 1950 Greece
63 European 1950 Iran
64 European 1950 Italy (Sardinia)
65 European 1950 Italy (Sicily)
66 European 1950 Malta
67 European 1950 mean, Western Europe and the Mediterranean
68 European 1950 mean, Austria, Denmark, France, Germany, Netherlands, Switzerland
69 European 1950 mean, Iraq, Israel, Jordan, Lebanon, Kuwait, Saudi Arabia, Syria
70 European 1950 Portugal, Spain
""",
    b"""
71 European 1950 Tunisia
72 European 1979 mean
73 Fort Thomas 1955 Nevis St Kitts (Leeward Islands)
74 Gan 1970 Republic Of Maldives
75 Geodetic Datum 1970 New Zealand
76 Graciosa Base SW 1948 Azores (Faial, Graciosa, Pico, Sao Jorge, Terceira)
77 Guam 1963 Guam
78 Gunung Segara Indonesia (Kalimantan)
79 GUX 1 Astro Guadalcanal Island
80 Herat North Afghanistan
""",
    b"""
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
""",
    b"""
94 ISTS 061 Astro 1968 South Georgia Islands
95 ISTS 073 Astro 1969 Diego Garcia
96 Johnston Island 1961 Johnston Island
97 Kandawala Sri Lanka
98 Kerguelen Island 1949 Kerguelen Island
99 Kertau 1948 West Malaysia and Singapore
100 Kusaie Astro 1951 Caroline Islands
101 Korean Geodetic System South Korea
102 LC5 Astro 1961 Cayman Brac Island
103 Leigon Ghana
104 Liberia 1964 Liberia
""",
    b"""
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
""",
    b"""
117 Nahrwan United Arab Emirates
118 Naparima BWI Trinidad and Tobago
119 North American 1927 Alaska (Excluding Aleutian Islands)
120 North American 1927 Alaska (Aleutian Islands East of 180 W)
""",
)

"""MediaTek's datums, the second half: number, name and region."""

PIECES = (
    b"""
121 North American 1927 Alaska (Aleutian Islands West of 180 W)
122 North American 1927 Bahamas (Except San Salvador Islands)
123 North American 1927 Bahamas (San Salvador Islands)
124 North American 1927 Canada (Alberta, British Columbia)
125 North American 1927 Canada (Manitoba, Ontario)
126 North American 1927 Canada (New Brunswick, Newfoundland, Nova Scotia, Quebec)
""",
    b"""
127 North American 1927 Canada (Northwest Territories, Saskatchewan)
128 North American 1927 Canada (Yukon)
129 North American 1927 Canal Zone
130 North American 1927 Cuba
131 North American 1927 Greenland (Hayes Peninsula)
132 North American 1927 mean, Caribbean
133 North American 1927 mean, Central America
134 North American 1927 mean, Canada
135 North American 1927 mean, CONUS
""",
    b"""
136 North American 1927 mean, CONUS east of the Mississippi
137 North American 1927 mean, CONUS west of the Mississippi
138 North American 1927 Mexico
139 North American 1983 Alaska (Excluding Aleutian Islands)
140 North American 1983 Aleutian Islands
141 North American 1983 Canada
142 North American 1983 CONUS
143 North American 1983 Hawaii
144 North American 1983 Mexico, Central America
""",
    b"""
145 North Sahara 1959 Algeria
146 Observatorio Meteorologico 1939 Azores (Corvo and Flores Islands)
147 Old Egyptian 1907 Egypt
148 Old Hawaiian Hawaii
149 Old Hawaiian Kauai
150 Old Hawaiian Maui
151 Old Hawaiian mean, Hawaii, Kauai, Maui, Oahu
152 Old Hawaiian Oahu
153 Oman Oman
154 Ordnance Survey 1936 England
155 Ordnance Survey 1936 England, Isle of Man, Wales
""",
    b"""
156 Ordnance Survey 1936 mean, Great Britain
157 Ordnance Survey 1936 Scotland, Shetland Islands
158 Ordnance Survey 1936 Wales
159 Pico de las Nieves Canary Islands
160 Pitcairn Astro 1967 Pitcairn Island
161 Point 58 mean, Burkina Faso and Niger
162 Pointe Noire 1948 Congo
163 Porto Santo 1936 Porto Santo, Madeira Islands
164 Provisional South American 1956 Bolivia
""",
    b"""
165 Provisional South American 1956 Chile (Northern Near 19 S)
166 Provisional South American 1956 Chile (Southern Near 43 S)
167 Provisional South American 1956 Colombia
168 Provisional South American 1956 Ecuador
169 Provisional South American 1956 Guyana
170 Provisional South American 1956 mean
171 Provisional South American 1956 Peru
172 Provisional South American 1956 Venezuela
""",
    b"""
173 Provisional South Chilean 1963 Chile (Near 53 S) (Hito XVIII)
174 Puerto Rico Puerto Rico, Virgin Islands
175 Pulkovo 1942 Russia
176 Qatar National Qatar
177 Qornoq Greenland (South)
178 Reunion Mascarene Island
179 Rome 1940 Italy (Sardinia)
180 S-42 (Pulkovo 1942) Hungary
181 S-42 (Pulkovo 1942) Poland
182 S-42 (Pulkovo 1942) Czechoslovakia
183 S-42 (Pulkovo 1942) Latvia
""",
    b"""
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
""",
    b"""
194 South American 1969 Argentina
195 South American 1969 Bolivia
196 South American 1969 Brazil
197 South American 1969 Chile
198 South American 1969 Colombia
199 South American 1969 Ecuador
200 South American 1969 Ecuador (Baltra, Galapagos)
201 South American 1969 Guyana
202 South American 1969 mean
203 South American 1969 Paraguay
204 South American 1969 Peru
""",
    b"""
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
""",
    b"""
216 Voirol 1960 Algeria
217 Wake Island Astro 1952 Wake Atoll
218 Wake-Eniwetok 1960 Marshall Islands
219 WGS72
220 WGS84
221 Yacare Uruguay
222 Zanderij Suriname
""",
)

"""The iTrax's datums, the second half: number, code and region."""

PIECES = (
    b"""
118 NAS Mexico
119 NAR Alaska (excluding Aleutian Islands)
120 NAR Aleutian Islands
121 NAR Canada
122 NAR CONUS
123 NAR-H Hawaii
124 NAR-D Mexico and Central America
125 BOO Colombia
126 CAI Argentina
127 CHU Paraguay
128 COA Brazil
129 PRP-M Bolivia, Chile, Colombia, Ecuador, Guyana, Peru and Venezuela, mean
130 PRP-A Bolivia
131 PRP-B Northern Chile (near 19 S)
""",
    b"""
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
""",
    b"""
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
""",
    b"""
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
199 OHA-C Maui
200 OHA-D Oahu
201 Pitcairn Island
202 Espirito Santo Island
203 MVS Viti Levu Island (Fiji Islands)
""",
    b"""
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
""",
    b"""
300 KKJ Finland
""",
)

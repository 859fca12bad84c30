/** The parts that the agency's place names are made of. The English is model-written. */

const PREFECTURES = `北海道 Hokkaido; 青森 Aomori; 岩手 Iwate; 宮城 Miyagi; 秋田 Akita; 山形 Yamagata;
  福島 Fukushima; 茨城 Ibaraki; 栃木 Tochigi; 群馬 Gunma; 埼玉 Saitama; 千葉 Chiba; 東京 Tokyo;
  神奈川 Kanagawa; 新潟 Niigata; 富山 Toyama; 石川 Ishikawa; 福井 Fukui; 山梨 Yamanashi; 長野 Nagano;
  岐阜 Gifu; 静岡 Shizuoka; 愛知 Aichi; 三重 Mie; 滋賀 Shiga; 京都 Kyoto; 大阪 Osaka; 兵庫 Hyogo;
  奈良 Nara; 和歌山 Wakayama; 鳥取 Tottori; 島根 Shimane; 岡山 Okayama; 広島 Hiroshima;
  山口 Yamaguchi; 徳島 Tokushima; 香川 Kagawa; 愛媛 Ehime; 高知 Kochi; 福岡 Fukuoka; 佐賀 Saga;
  長崎 Nagasaki; 熊本 Kumamoto; 大分 Oita; 宮崎 Miyazaki; 鹿児島 Kagoshima; 沖縄 Okinawa`

/** The agency leaves Hokkaido out of these names, which few readers abroad could place. */
const IN_HOKKAIDO = `石狩 Ishikari; 渡島 Oshima; 檜山 Hiyama; 後志 Shiribeshi; 空知 Sorachi;
  上川 Kamikawa; 留萌 Rumoi; 宗谷 Soya; 網走 Abashiri; 北見 Kitami; 紋別 Monbetsu; 胆振 Iburi;
  日高 Hidaka; 十勝 Tokachi; 釧路 Kushiro; 根室 Nemuro; 浦河 Urakawa; 苫小牧 Tomakomai; 内浦 Uchiura`

const DISTRICTS = `本州 Honshu; 東北 Tohoku; 関東 Kanto; 甲信 Koshin; 関東甲信 Kanto-Koshin;
  北陸 Hokuriku; 東海 Tokai; 近畿 Kinki; 四国 Shikoku; 九州 Kyushu; 東海道 Tokaido; 南海道 Nankaido;
  近畿四国 Kinki and Shikoku; 近畿中国 Kinki and Chugoku; 北海道道央 central Hokkaido;
  北海道道南 southern Hokkaido; 北海道道北 northern Hokkaido; 北海道道東 eastern Hokkaido;
  津軽 Tsugaru; 三八上北 Sanpachi-Kamikita; 下北 Shimokita; 陸奥 Mutsu; 三陸 Sanriku; 庄内 Shonai;
  最上 Mogami; 村山 Murayama; 置賜 Okitama; 中通り Nakadori; 浜通り Hamadori; 会津 Aizu; 秩父 Chichibu;
  房総 Boso; 九十九里 Kujukuri; 外房 Sotobo; 内房 Uchibo; 東京都23区 Tokyo's 23 wards; 多摩 Tama;
  相模 Sagami; 三浦 Miura; 上越 Joetsu; 中越 Chuetsu; 下越 Kaetsu; 上中越 Joetsu and Chuetsu;
  新潟県上中下越 mainland Niigata; 能登 Noto; 加賀 Kaga; 嶺北 Reihoku; 嶺南 Reinan; 若狭 Wakasa;
  山梨県東部・富士五湖 eastern Yamanashi and Fuji Five Lakes; 飛騨 Hida; 美濃 Mino; 伊豆 Izu;
  駿河 Suruga; 遠州 Enshu; 三河 Mikawa; 伊勢 Ise; 紀伊 Kii; 播磨 Harima; 出雲 Izumo; 石見 Iwami;
  安芸 Aki; 周防 Suo; 伊予 Iyo; 東予 Toyo; 中予 Chuyo; 南予 Nanyo; 土佐 Tosa; 豊後 Bungo;
  北九州 Kitakyushu; 筑豊 Chikuho; 筑後 Chikugo; 島原 Shimabara; 橘 Tachibana; 阿蘇 Aso; 球磨 Kuma;
  天草 Amakusa; 芦北 Ashikita; 薩摩 Satsuma; 大隅 Osumi; 薩南 Satsunan`

const ISLANDS = `奥尻島 Okushiri Island; 利尻礼文 Rishiri and Rebun; 国後島 Kunashiri Island;
  択捉島 Etorofu Island; 佐渡 Sado Island; 伊豆大島 Izu Oshima; 新島 Niijima; 神津島 Kozushima;
  三宅島 Miyakejima; 八丈島 Hachijojima; 鳥島 Torishima; 小笠原 Ogasawara; 父島 Chichijima;
  硫黄島 Ioto (Iwo Jima); 淡路島 Awaji Island; 隠岐 Oki Islands; 隠岐島 Oki Islands; 壱岐 Iki;
  対馬 Tsushima; 五島 Goto; 甑島 Koshiki Islands; 種子島 Tanegashima; 屋久島 Yakushima;
  十島村 Toshima Village; トカラ Tokara; 奄美 Amami; 奄美(群島) Amami Islands; 奄美大島 Amami Oshima;
  沖縄本島 Okinawa Island; 沖縄県本島 Okinawa Island; 久米島 Kumejima; 大東島 Daito Islands;
  南大東島 Minamidaitojima; 宮古島 Miyakojima; 八重山 Yaeyama; 石垣島 Ishigaki Island;
  西表島 Iriomote Island; 与那国島 Yonaguni Island`

const SEAS = `太平洋 Pacific; 日本海 Sea of Japan; オホーツク海 Sea of Okhotsk; 瀬戸内海 Seto Inland Sea;
  東シナ海 East China Sea; 南シナ海 South China Sea; 黄海 Yellow Sea; 宇和海 Uwa Sea; 有明海 Ariake Sea;
  日向灘 Hyuga-nada;
  有明・八代海 Ariake and Yatsushiro Seas; 東京湾内湾 Tokyo Bay; 伊勢・三河湾 Ise and Mikawa Bays;
  愛知県外海 Pacific coast of Aichi; 北西太平洋 Northwest Pacific; 北東太平洋 Northeast Pacific;
  南太平洋 South Pacific; インド洋 Indian Ocean; 北大西洋 North Atlantic; 南大西洋 South Atlantic;
  地中海 Mediterranean Sea; カリブ海 Caribbean Sea; バンダ海 Banda Sea; モルッカ海 Molucca Sea`

/** Countries come from `Intl`. */
const ABROAD = `遠地 far from Japan; 千島 Kuril; サハリン Sakhalin; ウラジオストク Vladivostok;
  シベリア Siberia; カムチャツカ Kamchatka; アリューシャン Aleutian; アラスカ Alaska; 朝鮮 Korean;
  マリアナ Mariana; インドシナ Indochinese; ニューギニア New Guinea; 中央アジア Central Asia;
  中東 Middle East; ヨーロッパ Europe; アフリカ Africa; 北米 North America; 中米 Central America;
  南米 South America; 北極 Arctic; 南極 Antarctic; 米国 United States; ハワイ Hawaii;
  カリフォルニア州 California; スマトラ Sumatra; ジャワ Java; スラウェシ Sulawesi; ミンダナオ Mindanao;
  ルソン Luzon; ケルマデック Kermadec; ローヤリティー Loyalty; サンタクルーズ Santa Cruz;
  ニューブリテン New Britain; ニューアイルランド New Ireland; サウスサンドウィッチ South Sandwich`

/** Volcanoes that are called "Mount". */
const MOUNTAINS = `知床硫黄山 Shiretoko-Io; 羅臼岳 Rausu; 天頂山 Tencho; 雌阿寒岳 Meakan; 雄阿寒岳 Oakan;
  大雪山 Taisetsu; 十勝岳 Tokachi; 樽前山 Tarumae; 恵庭岳 Eniwa; 有珠山 Usu; 恵山 Esan; 利尻山 Rishiri;
  羊蹄山 Yotei; 茂世路岳 Moyoro; 散布山 Chirippu; 指臼岳 Sashiusu; 小田萌山 Odamoi;
  ベルタルベ山 Berutarube; 爺爺岳 Chacha; 羅臼山 Rausu (Kunashiri); 泊山 Tomari; ルルイ岳 Rurui;
  恐山 Osore; 岩木山 Iwaki; 八甲田山 Hakkoda; 岩手山 Iwate; 鳥海山 Chokai; 栗駒山 Kurikoma; 蔵王山 Zao;
  吾妻山 Azuma; 安達太良山 Adatara; 磐梯山 Bandai; 燧ヶ岳 Hiuchi; 那須岳 Nasu; 高原山 Takahara;
  男体山 Nantai; 日光白根山 Nikko-Shirane; 赤城山 Akagi; 榛名山 Haruna; 草津白根山 Kusatsu-Shirane;
  浅間山 Asama; 妙高山 Myoko; 焼岳 Yake; アカンダナ山 Akandana; 乗鞍岳 Norikura; 御嶽山 Ontake;
  白山 Haku; 富士山 Fuji; 箱根山 Hakone; 三瓶山 Sanbe; 鶴見岳 Tsurumi; 伽藍岳 Garan; 由布岳 Yufu;
  九重山 Kuju; 阿蘇山 Aso; 雲仙岳 Unzen; 霧島山 Kirishima; 開聞岳 Kaimon`

const OTHER_VOLCANOES = `摩周 Mashu; アトサヌプリ Atosanupuri; 丸山 Maruyama; 倶多楽 Kuttara; ニセコ Niseko;
  北海道駒ヶ岳 Hokkaido-Komagatake; 渡島大島 Oshima-Oshima; 択捉焼山 Etorofu-Yakeyama;
  択捉阿登佐岳 Etorofu-Atosanupuri; 十和田 Towada; 秋田焼山 Akita-Yakeyama; 八幡平 Hachimantai;
  秋田駒ヶ岳 Akita-Komagatake; 鳴子 Naruko; 肘折 Hijiori; 沼沢 Numazawa; 横岳 Yokodake;
  新潟焼山 Niigata-Yakeyama; 弥陀ヶ原 Midagahara; 利島 Toshima; 御蔵島 Mikurajima; 青ヶ島 Aogashima;
  ベヨネース列岩 Bayonnaise Rocks; 須美寿島 Sumisujima; 伊豆鳥島 Izu-Torishima; 孀婦岩 Sofugan;
  西之島 Nishinoshima; 海形 Kaikata; 海徳 Kaitoku; 南日吉 Minami-Hiyoshi; 日光 Nikko;
  噴火浅根 Funka Asane; 北福徳堆 Kita-Fukutoku Bank; 福徳岡ノ場 Fukutoku-Okanoba; 阿武 Abu; 福江 Fukue;
  米丸 Yonemaru; 住吉池 Sumiyoshiike; 若尊 Wakamiko; 桜島 Sakurajima; 池田 Ikeda; 山川 Yamagawa;
  薩摩硫黄島 Satsuma-Iojima; 口永良部島 Kuchinoerabujima; 口之島 Kuchinoshima; 中之島 Nakanoshima;
  諏訪之瀬島 Suwanosejima; 硫黄鳥島 Io-Torishima; 西表島北北東海底火山 submarine volcano off Iriomote;
  白根山(湯釜付近) Yugama crater; 本白根山 Motoshirane; 御鉢 Ohachi; 新燃岳 Shinmoedake;
  えびの高原(硫黄山)周辺 Ioyama, Ebino Plateau; 大幡池 Ohataike`

export const WORDS: ReadonlyMap<string, string> = new Map([
  ...[PREFECTURES, DISTRICTS, ISLANDS, SEAS, ABROAD, OTHER_VOLCANOES].flatMap(pairsOf),
  ...pairsOf(IN_HOKKAIDO).map(([name, english]) => [name, `${english}, Hokkaido`] as const),
  ...pairsOf(MOUNTAINS).map(([name, english]) => [name, `Mount ${english}`] as const),
])

/** A list has semicolons between its entries, and a space after each Japanese word. */
export function pairsOf(list: string): [japanese: string, english: string][] {
  return list.split(/;\s+/).map((entry) => {
    const space = entry.indexOf(' ')
    return [entry.slice(0, space), entry.slice(space + 1)]
  })
}

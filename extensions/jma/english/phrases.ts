/** The agency's fixed sentences in English. The translations are model-written. */

const MAX_SENTENCE_LENGTH = 120

const GRADES = new Map([
  ['大津波警報', 'major tsunami warning'],
  ['津波警報', 'tsunami warning'],
  ['津波注意報', 'tsunami advisory'],
  ['津波予報(若干の海面変動)', 'tsunami forecast (slight changes in sea level)'],
])

const WATERS = new Map([
  ['太平洋の広域に', 'across the Pacific'],
  ['太平洋で', 'in the Pacific'],
  ['北西太平洋で', 'in the Northwest Pacific'],
  ['インド洋の広域に', 'across the Indian Ocean'],
  ['インド洋で', 'in the Indian Ocean'],
  ['震源の近傍で', 'near the epicentre'],
])

const CHANGES = new Map([
  ['を発表し', 'Issued'],
  ['に切り替え', 'Changed to'],
  ['を切り替え', 'Updated'],
  ['を解除し', 'Lifted'],
])

/** By the whole sentence, without its full stop, so that no other can be taken for one of them. */
// prettier-ignore
const SENTENCES = new Map([
  ['***これは訓練です***', 'This is a drill'],
  ['ただちに避難してください', 'Evacuate now'],
  ['強い揺れに警戒してください', 'Expect strong shaking'],
  ['今後の情報に注意してください', 'Watch for further information'],
  ['東日本大震災クラスの津波が来襲します', 'A tsunami like that of March 2011 is coming'],
  ['高い津波を沖合で観測しました', 'A high tsunami has been observed offshore'],
  ['大きな津波が襲い甚大な被害が発生します', 'A great tsunami will strike and do grave damage'],
  ['津波による被害が発生します', 'The tsunami will do damage'],
  ['沿岸部や川沿いにいる人はただちに高台や避難ビルなど安全な場所へ避難してください', 'If you are by the coast or a river, evacuate now to a safe place such as high ground or an evacuation building'],
  ['警報が発表された沿岸部や川沿いにいる人はただちに高台や避難ビルなど安全な場所へ避難してください', 'If you are by a warned coast or a river there, evacuate now to a safe place such as high ground or an evacuation building'],
  ['津波は繰り返し襲ってきます', 'The waves will come again and again'],
  ['警報が解除されるまで安全な場所から離れないでください', 'Stay in a safe place until the warning is lifted'],
  ['海の中や海岸付近は危険です', 'The sea and the shore are dangerous'],
  ['海の中にいる人はただちに海から上がって、海岸から離れてください', 'Get out of the sea now, and leave the shore'],
  ['潮の流れが速い状態が続きますので、注意報が解除されるまで海に入ったり海岸に近づいたりしないようにしてください', 'Currents will stay strong, so keep out of the sea and away from the shore until the advisory is lifted'],
  ['若干の海面変動が予想されますが、被害の心配はありません', 'The sea level may change slightly, but no damage is feared'],
  ['この地震により、日本の沿岸では若干の海面変動があるかもしれませんが、被害の心配はありません', "The sea level on Japan's coasts may change slightly, but no damage is feared"],
  ['今後もしばらく海面変動が続くと思われますので、海水浴や磯釣り等を行う際は注意してください', 'The sea level will go on changing for a while, so take care when bathing or fishing from the shore'],
  ['今後もしばらく海面変動が続くと思われますので、磯釣り等を行う際は注意してください', 'The sea level will go on changing for a while, so take care when fishing from the shore'],
  ['到達予想時刻は、予報区のなかで最も早く津波が到達する時刻です', 'An arrival time is the earliest on its coast'],
  ['場所によっては、この時刻よりもかなり遅れて津波が襲ってくることがあります', 'In places the tsunami may come much later'],
  ['到達予想時刻から津波が最も高くなるまでに数時間以上かかることがありますので、観測された津波の高さにかかわらず、警報が解除されるまで安全な場所から離れないでください', 'The highest wave may come hours after the first, so stay in a safe place until the warning is lifted, whatever heights are observed'],
  ['場所によっては津波の高さが「予想される津波の高さ」より高くなる可能性があります', 'In places the waves may be higher than expected'],
  ['津波と満潮が重なると、津波はより高くなりますので一層厳重な警戒が必要です', 'The waves will be higher at high tide, so take the greatest care'],
  ['津波と満潮が重なると、津波はより高くなりますので十分な注意が必要です', 'The waves will be higher at high tide, so take care'],
  ['場所によっては、観測した津波の高さよりさらに大きな津波が到達しているおそれがあります', 'In places the waves may be higher than those observed'],
  ['今後、津波の高さは更に高くなることも考えられます', 'The waves may yet grow higher'],
  ['津波による潮位変化が観測されてから最大波が観測されるまでに数時間以上かかることがあります', 'The highest wave may come hours after the first change in sea level'],
  ['沖合での観測値であり、沿岸では津波はさらに高くなります', 'These heights were measured offshore, and the waves will be higher at the coast'],
  ['津波到達予想時刻・予想される津波の高さに関する情報を更新しました', 'Arrival times and expected heights have been updated'],
  ['各地の満潮時刻と津波到達予想時刻をお知らせします', 'These are the times of high tide and of the first waves'],
  ['現在、大津波警報・津波警報・津波注意報を発表している沿岸はありません', 'No coast is under a tsunami warning or advisory now'],
  ['津波警報等(大津波警報・津波警報あるいは津波注意報)を発表中です', 'A tsunami warning or advisory is in force'],
  ['津波警報等(警報あるいは注意報)を発表中です', 'A tsunami warning or advisory is in force'],
  ['この地震による津波の心配はありません', 'No tsunami is feared from this earthquake'],
  ['この地震による日本への津波の影響はありません', 'No tsunami from this earthquake will affect Japan'],
  ['日本への津波の有無については現在調査中です', 'Whether a tsunami will reach Japan is being assessed'],
  ['震源が海底の場合、津波が発生するおそれがあります', 'If the earthquake was under the sea, there may be a tsunami'],
  ['震源の近傍で小さな津波発生の可能性がありますが、被害をもたらす津波の心配はありません', 'There may be a small tsunami near the epicentre, but no damage is feared'],
  ['一般的に、この規模の地震が海域の浅い領域で発生すると津波が発生することがあります', 'A shallow earthquake of this size under the sea can cause a tsunami'],
  ['この地震について、緊急地震速報を発表しています', 'An early warning was issued for this earthquake'],
  ['この地震で緊急地震速報を発表しましたが、強い揺れは観測されませんでした', 'An early warning was issued, but no strong shaking was observed'],
  ['震度3以上が観測された地域をお知らせします', 'These regions had intensity 3 or more'],
  ['各地の震度をお知らせします', 'These are the intensities that were observed'],
  ['南海トラフ地震臨時情報を発表しています', 'Extra information on the Nankai Trough has been issued'],
  ['今後の政府や自治体などからの呼びかけ等に応じた防災対応をとってください', 'Follow the advice of the government and your municipality'],
].map(([japanese = '', english]) => [keyOf(japanese), english]))

/** Sentences that are fixed but for a part. */
const PATTERNS: [RegExp, (groups: string[]) => string | undefined][] = [
  [/^<(.+)>$/, ([names = '']) => gradesOf(names)?.replace(/^(.)(.*)/, headingOf)],
  [/^(沖合で高い津波を観測したため)?(.+?)(を発表し|[にを]切り替え|を解除し)ました$/, changeOf],
  [
    /^(.+)津波発生の可能性があります$/,
    ([waters = '']) =>
      WATERS.has(waters) ? `A tsunami is possible ${WATERS.get(waters)}` : undefined,
  ],
  [
    /^(?:きょう)?\d+日(\d+)時(\d+)分ころ(地震がありました|地震による強い揺れを感じました|海外で規模の大きな地震がありました)$/,
    ([hours = '', minutes, what = '']) => {
      const subject = what.startsWith('海外')
        ? 'a large earthquake abroad'
        : what.includes('揺れ')
          ? 'strong shaking'
          : 'an earthquake'
      return `There was ${subject} at about ${hours.padStart(2, '0')}:${minutes} JST`
    },
  ],
]

/** The text with its fixed sentences in English. The others stay as they are. */
export function englishText(text: string): string {
  return text
    .split('\n')
    .map((line) => {
      const sentences = sentencesOf(line)
      const translated = sentences.map(englishSentence)
      if (translated.every((each) => each === undefined)) return line
      return sentences.map((sentence, index) => translated[index] ?? sentence).join(' ')
    })
    .join('\n')
}

/** Only the fixed sentences of a text, in English. */
export function englishPhrases(text: string): string | undefined {
  const known = text
    .split('\n')
    .flatMap(sentencesOf)
    .flatMap((each) => englishSentence(each) ?? [])
  return known.join(' ') || undefined
}

function sentencesOf(line: string): string[] {
  return line.split(/(?<=。)/).filter((sentence) => sentence.trim())
}

function englishSentence(sentence: string): string | undefined {
  if (sentence.length > MAX_SENTENCE_LENGTH) return undefined
  const key = keyOf(sentence)
  let english = SENTENCES.get(key)
  for (const [pattern, wording] of PATTERNS) {
    const groups = pattern.exec(key)?.slice(1)
    english ??= groups && wording(groups)
  }
  return english && (english.endsWith(':') ? english : `${english}.`)
}

function changeOf([offshore, names = '', change = '']: string[]): string | undefined {
  const grades = gradesOf(names)
  const cause = offshore ? ', since a high tsunami was observed offshore' : ''
  return grades && `${CHANGES.get(change)}: ${grades}${cause}`
}

function gradesOf(names: string): string | undefined {
  const grades = names.split('・').map((name) => GRADES.get(name))
  return grades.includes(undefined) ? undefined : grades.join(' and ')
}

function headingOf(_all: string, first: string, rest: string): string {
  return `${first.toUpperCase()}${rest}:`
}

/** Editions of a sentence differ in their commas and in the width of their signs. */
function keyOf(sentence: string): string {
  return sentence.normalize('NFKC').replace(/[\s、。]/g, '')
}

import { matchLocale } from '../../extensions/sdk/locale.ts'

const en = {
  drill: 'DRILL',
  test: 'TEST',
  comma: ', ',
  ongoing: 'ongoing',
  covered: 'superseded',
  expired: 'expired',
  cancelled: 'cancelled',
  lifted: 'lifted',
  final: 'final',
  serial: 'no. {n}',
  until: 'until {time}',
  untilLifted: 'until further notice',
  invalidated: '{n} no longer valid',
  sameEvent: 'one event with {authorities}',
  sources: 'Sources',
  connected: 'connected',
  disconnected: 'not heard',
  backoff: 'retrying',
  faulted: 'faulted',
  stopped: 'stopped',
  unreadable: 'unreadable',
  escalated: 'Escalated',
  wasLifted: 'Lifted',
  retracted: 'Retracted',
  deaf: 'The source {source} is not being heard',
  recovered: 'The source {source} is heard again',
}

export type Words = typeof en

const words: Record<string, Words> = {
  en,
  ja: {
    drill: '訓練',
    test: '試験',
    comma: '、',
    ongoing: '継続中',
    covered: '更新済み',
    expired: '期限切れ',
    cancelled: '取消',
    lifted: '解除',
    final: '最終報',
    serial: '第{n}報',
    until: '{time} まで',
    untilLifted: '解除まで有効',
    invalidated: '無効になった情報 {n} 件',
    sameEvent: '{authorities} と同一の事象',
    sources: '情報源',
    connected: '接続中',
    disconnected: '応答なし',
    backoff: '再接続待ち',
    faulted: '障害',
    stopped: '停止',
    unreadable: '解読不能',
    escalated: '引き上げ',
    wasLifted: '解除',
    retracted: '取消',
    deaf: '情報源 {source} から受信できていません',
    recovered: '情報源 {source} からの受信が回復しました',
  },
  'zh-Hans': {
    drill: '演习',
    test: '测试',
    comma: '，',
    ongoing: '生效中',
    covered: '已被取代',
    expired: '已过期',
    cancelled: '已取消',
    lifted: '已解除',
    final: '最终报',
    serial: '第{n}报',
    until: '至 {time}',
    untilLifted: '解除前有效',
    invalidated: '{n} 条已失效',
    sameEvent: '与 {authorities} 为同一事件',
    sources: '数据源',
    connected: '已连接',
    disconnected: '无响应',
    backoff: '等待重连',
    faulted: '故障',
    stopped: '已停止',
    unreadable: '无法解析',
    escalated: '升级',
    wasLifted: '解除',
    retracted: '撤销',
    deaf: '无法收到数据源 {source} 的信息',
    recovered: '数据源 {source} 已恢复',
  },
}

/** The product's own words, as opposed to a source's, in the nearest language that it has. */
export function wordsFor(locale: string): Words {
  return words[matchLocale(locale, Object.keys(words)) ?? 'en'] ?? en
}

export function fill(text: string, values: Record<string, string | number>): string {
  return text.replace(/\{(\w+)\}/g, (all, name: string) => `${values[name] ?? all}`)
}

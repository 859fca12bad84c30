/** Two processes on one store: the first fills it, and the second starts from it. */
import { EventEmitter, once } from 'node:events'
import { emsc } from 'tremorline/extensions'
import { sqliteStore } from 'tremorline/sqlite'
import { REVISIONS, TOKYO } from '../messages.js'
import { rateOf, started } from '../tools.js'

const startOn = (folder, callback, sources) =>
  started({
    store: sqliteStore(folder),
    sources,
    places: { home: TOKYO },
    notify: [{ name: 'home', when: { at: 'home' }, callback }],
  })

export default {
  /** The milliseconds from the first report to the last. */
  async takeIn({ host, folder, count }) {
    const runtime = await startOn(folder, () => {})
    runtime.add(emsc({ url: `ws://${host}/flood/${count}` }))
    const rate = await rateOf(count, (tick) =>
      runtime.on('report', ({ previous }) => previous ?? tick()),
    )
    await runtime.stop()
    return (count * 1000) / rate
  },

  /** The milliseconds until a quake is told, which the feed sends as soon as it is connected to. */
  async firstTold({ host, folder, count }) {
    const began = performance.now()
    const news = new EventEmitter()
    const first = once(news, 'told')
    const runtime = await startOn(folder, (each) => news.emit('told', each), [
      emsc({ url: `ws://${host}/quake` }),
    ])
    const [told] = await first
    const ms = performance.now() - began
    const { length } = runtime.snapshot().groups
    if (length !== count / REVISIONS + 1 || told.report.hypocenter.magnitude !== 7.3) {
      throw new Error(`${length} groups are held, and "${told.title}" was told`)
    }
    return ms
  },
}

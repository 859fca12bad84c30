import { Agencies } from '../../demo/agencies.ts'
import { drillSources, playDrill } from '../../demo/drill.ts'
import { countDown, homeOptions } from '../../demo/home.ts'
import type { Runtime } from '../../runtime/runtime.ts'
import { aborted, operate } from '../operate.ts'
import { createOutput } from '../output.ts'

interface DemoFlags {
  speed?: number
  stay?: boolean
  port?: number
  inspect?: boolean
  locale?: string
  json?: boolean
}

export async function demo(flags: DemoFlags): Promise<void> {
  const { speed = 1, stay = process.stdout.isTTY, port = 0, inspect, locale } = flags
  const output = createOutput(flags)
  const agencies = new Agencies()
  const host = await agencies.start()
  const show = (text: string): void => output.say(text)
  const say = (scene: string): void => output.say(`DRILL: ${scene}`)
  say('Nothing here is real. Servers on this machine play four agencies. Home is in Sendai.')
  const during = async (signal: AbortSignal, runtime: Runtime): Promise<void> => {
    const lifted = new Promise((resolve) =>
      runtime.on('report', ({ report }) => report.lifted && resolve(report)),
    )
    await Promise.all([
      playDrill(agencies, speed, say, signal),
      countDown(runtime, speed, show, signal),
    ])
    await Promise.race([lifted, aborted(signal)])
    say(stay ? 'It is over. The dashboard stays up until Ctrl-C.' : 'It is over.')
    if (stay) await aborted(signal)
  }
  await operate({
    options: { sources: drillSources(host, speed), locale, ...homeOptions(host, show) },
    output,
    server: { port },
    inspect,
    during,
  }).finally(() => agencies.close())
}

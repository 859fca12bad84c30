/** What the drill means for its home: the notifications, and the countdown to the shaking. */
import { setTimeout } from 'node:timers/promises'
import type { Runtime, RuntimeOptions } from '../runtime/runtime.ts'
import { HOME, OUTLINES } from './geography.ts'

const TICK_MS = 4_000

/** The home, its outlines from the stand-in server, and a rule whose notifications are shown. */
export function homeOptions(host: string, show: (text: string) => void): RuntimeOptions {
  return {
    places: { home: HOME },
    outlines: Object.keys(OUTLINES).map((scheme) => ({ scheme, url: `http://${host}/${scheme}` })),
    notify: [
      {
        name: 'phone',
        when: { at: 'home', status: 'drill' },
        callback: ({ title, text }) => show(`Phone: ${title}\n${text}`.replaceAll('\n', '\n  | ')),
      },
    ],
  }
}

/** Counts down from the first early warning until the S wave reaches the home. */
export async function countDown(
  runtime: Runtime,
  speed: number,
  show: (text: string) => void,
  signal: AbortSignal,
): Promise<void> {
  for (;;) {
    const [shaking] = runtime.impact('home', { status: ['drill'] }).shaking
    if (!shaking) {
      await setTimeout(100, undefined, { signal })
      continue
    }
    const leftMs = Date.parse(shaking.sAt ?? '') - Date.now()
    if (!(leftMs > 0)) return show('Home: the shaking has begun.')
    const { text, basis } = shaking
    show(`Home: shaking in ${Math.ceil(leftMs / 1000)} s, of intensity ${text} (${basis}).`)
    await setTimeout(Math.min(TICK_MS / speed, leftMs + 10), undefined, { signal })
  }
}

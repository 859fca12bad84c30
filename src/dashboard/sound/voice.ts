/** The browser's own sound and speech. */
import { matchLocale } from '../../../extensions/sdk/locale.ts'
import type { Announcement, Voice } from './announcer.ts'

/** Pitches in hertz. They imitate no official signal, which some countries forbid. */
const CHIMES: Record<Announcement['chime'], number[]> = {
  alarm: [988, 740, 988, 740, 988],
  alert: [659, 880, 1109],
  notice: [587, 784],
}
const NOTE_S = 0.14
/** Speech that has not ended after this long for each letter is taken to be stuck. */
const MS_PER_LETTER = 400

let audio: AudioContext | undefined

/** A voice on this device. Others would send the words to their maker's servers. */
export function localVoiceFor(locale: string): SpeechSynthesisVoice | undefined {
  const voices = globalThis.speechSynthesis?.getVoices().filter((each) => each.localService) ?? []
  const fitting = voices.filter(({ lang }) => matchLocale(lang.replace('_', '-'), [locale]))
  return fitting.find((voice) => voice.default) ?? fitting[0]
}

/** Plays a chime, and then speaks if the device has a voice for the language. */
export function loudspeaker(locale: string): Voice {
  return async ({ chime, text }, signal) => {
    await play(CHIMES[chime], signal)
    const voice = localVoiceFor(locale)
    if (!voice || signal.aborted) return
    const utterance = Object.assign(new SpeechSynthesisUtterance(text), { voice, lang: voice.lang })
    const ended = await wait(text.length * MS_PER_LETTER, signal, (end) => {
      utterance.onend = utterance.onerror = end
      speechSynthesis.speak(utterance)
    })
    if (!ended) speechSynthesis.cancel()
  }
}

/** Hands each text to a live region, and leaves a screen reader time to begin on it. */
export function screenReader(show: (text: string) => void): Voice {
  return async ({ text }, signal) => {
    show(text)
    // It is cleared at once, since the next text may follow in the same turn.
    signal.addEventListener('abort', () => show(''))
    await wait(4_000, signal)
    if (!signal.aborted) show('')
  }
}

async function play(pitches: number[], signal: AbortSignal): Promise<void> {
  audio ??= new AudioContext()
  void audio.resume()
  const oscillator = new OscillatorNode(audio, { type: 'triangle' })
  const volume = new GainNode(audio, { gain: 0 })
  oscillator.connect(volume).connect(audio.destination)
  for (const [index, pitch] of pitches.entries()) {
    const start = audio.currentTime + index * NOTE_S
    oscillator.frequency.setValueAtTime(pitch, start)
    volume.gain.setTargetAtTime(0.5, start, 0.005)
    volume.gain.setTargetAtTime(0, start + 0.7 * NOTE_S, 0.02)
  }
  oscillator.start()
  await wait((pitches.length + 1) * NOTE_S * 1000, signal)
  oscillator.stop()
}

/** Resolves to true if `begin` calls back first, and to false at the time limit or on abort. */
function wait(
  ms: number,
  signal: AbortSignal,
  begin?: (end: () => void) => void,
): Promise<boolean> {
  return new Promise((resolve) => {
    const finish = (hasEnded: boolean): void => {
      clearTimeout(timer)
      signal.removeEventListener('abort', giveUp)
      resolve(hasEnded)
    }
    const giveUp = (): void => finish(false)
    const timer = setTimeout(giveUp, ms)
    signal.addEventListener('abort', giveUp)
    begin?.(() => finish(true))
  })
}

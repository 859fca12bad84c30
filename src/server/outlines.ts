import { startDeadline } from '../../actors/deadline.ts'
import type { OutlineLookup } from '../../machines/mapped-areas.ts'
import type { Call } from './route.ts'

/** A slow download of outlines holds an answer back no longer than this. */
const PATIENCE_MS = 2_000

/** Looks up outlines, once the downloads that some codes set off have had a moment to finish. */
export async function outlinesFor(codes: string[], call: Call): Promise<OutlineLookup> {
  const { places, environment } = call.runtime
  const outlineOf: OutlineLookup = (code) => places.outline(code)?.geometry
  if (codes.filter((code) => !outlineOf(code)).length === 0) return outlineOf
  const deadline = startDeadline(environment.clock, PATIENCE_MS, call.signal)
  await places.settled(deadline.signal).finally(() => deadline.end())
  return outlineOf
}

/** The steps 5 and 6 were split in two in 2020. */
const STEPS = ['0', '1', '2', '3', '4', '5', '5-', '5+', '6', '6-', '6+', '7']

/** Reads a step of Taiwan's intensity scale, spelt like `4級` or `5弱`. */
export function stepOf(text: string): string | undefined {
  return STEPS[intensityOrder(text)]
}

/** Higher is stronger, and unknown is -1. */
export function intensityOrder(text: string): number {
  return STEPS.indexOf(
    text.normalize('NFKC').replace('弱', '-').replace('強', '+').replace('級', '').trim(),
  )
}

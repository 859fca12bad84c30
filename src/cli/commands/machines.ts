import { ClientError } from '../../../actors/errors.ts'
import { suggest } from '../../../extensions/sdk/spelling.ts'
import * as charts from '../../../machines/index.ts'
import { toMermaid } from '../../inspect/mermaid.ts'

const machines = Object.values(charts)

export function printMachines(name: string | undefined, { format }: { format: string }): void {
  const chosen = machines.filter(({ id }) => name === undefined || id === name)
  if (name !== undefined && chosen.length === 0) {
    throw new ClientError(
      `no machine is named "${name}"${suggest(
        name,
        machines.map(({ id }) => id),
      )}`,
    )
  }
  // Guards, actions and delays all go by name, so a chart's config is plain JSON.
  const configs = Object.fromEntries(chosen.map(({ id, config }) => [id, config]))
  const text =
    format === 'mermaid'
      ? chosen.map(toMermaid).join('\n\n')
      : JSON.stringify(name === undefined ? configs : configs[name], undefined, 2)
  process.stdout.write(`${text}\n`)
}

import { z } from 'zod'
import type { Extension } from '../../../extensions/sdk/extension.ts'
import { pullOptions, socketOptions, sourceSettings } from '../../../extensions/sdk/options.ts'
import { builtIn, DEFAULT_SOURCES, factoryFor } from '../catalog.ts'

type Shape = z.ZodRawShape

export async function listSources(names: string[]): Promise<void> {
  const sections: string[] = []
  for (const name of names) {
    const { extension } = (await factoryFor(name, process.cwd())).factory
    sections.push(
      section(headingOf(extension), { ...extension.options?.shape, ...sourceSettings.shape }),
    )
  }
  process.stdout.write(`${(names.length > 0 ? sections : overview()).join('\n\n')}\n`)
}

/** The options that most sources share are listed once. */
function overview(): string[] {
  const common: Shape = { ...pullOptions, ...socketOptions }
  const own = (shape: Shape = {}): Shape =>
    Object.fromEntries(Object.entries(shape).filter(([name, option]) => common[name] !== option))
  return [
    ...[...builtIn.values()].map(({ extension }) =>
      section(headingOf(extension), own(extension.options?.shape)),
    ),
    section('Polled and pushed sources also take these, where they apply:', common),
    section('Every source takes these:', sourceSettings.shape),
    `If you name no source, "run" uses ${DEFAULT_SOURCES.join(', ')}.\nGive options in a config file, and a preset as NAME:PRESET.`,
  ]
}

function headingOf({ id, description }: Extension): string {
  return description ? `${id}: ${description}` : id
}

function section(heading: string, options: Shape): string {
  const lines = Object.entries(options).map(([name, option]) => {
    const schema = z.toJSONSchema(option, { io: 'input', unrepresentable: 'any' })
    const { description = '' } = schema
    const isExplained = schema.enum?.some((choice) =>
      description.split(/[ ,]+/).includes(String(choice)),
    )
    const choices = isExplained ? undefined : schema.enum
    const notes = [
      description,
      choices && `one of ${choices.join(', ')}`,
      schema.default !== undefined && `default ${JSON.stringify(schema.default)}`,
    ]
    return `  ${name.padEnd(19)} ${notes.filter(Boolean).join('; ')}`.trimEnd()
  })
  return [heading, ...lines].join('\n')
}

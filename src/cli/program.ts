import { Command, InvalidArgumentError, Option } from 'commander'
import { readTime } from '../../extensions/sdk/time.ts'
import { version } from '../package.ts'
import { isLocale } from '../runtime/options.ts'

/** The commands and their flags. Each command's code is loaded only when it runs. */
export function createProgram(): Command {
  const program = new Command('tremorline')
    .description('Listens to earthquake, tsunami, volcano and CAP feeds.')
    .version(version)
    .showHelpAfterError('(add --help for usage)')

  program
    .command('demo')
    .description('play a drill of one minute on loopback, with the dashboard')
    .option('--speed <FACTOR>', 'play it this many times faster', factorOf)
    .option('--stay', 'keep the dashboard up afterwards, as is the default in a terminal')
    .addOption(port())
    .addOption(inspect())
    .addOption(locale())
    .addOption(json('print a change a line'))
    .action(async (flags) => (await import('./commands/demo.ts')).demo(flags))

  program
    .command('run')
    .description('listen to feeds; with none named, the public ones')
    .argument('[SOURCE[=URL]...]', 'a built-in source, NAME:PRESET, a package or a ./path')
    .addOption(config())
    .option('--data <DIR>', 'keep reports, checkpoints and the outbox in this folder')
    .addOption(port())
    .option('--record <FILE>', 'append what the sources receive to this file')
    .addOption(inspect())
    .addOption(locale())
    .addOption(json('print a change a line'))
    .action(async (names, flags) => (await import('./commands/run.ts')).run(names, flags))

  program
    .command('replay')
    .description('read saved feed files or folders, or one recording')
    .argument('<SOURCE=PATH...>', 'or the path of a recording')
    .option('--at <TIME>', 'show how things stood then, like 2024-01-01T10:00Z', timeOf)
    .option('--speed <FACTOR>', 'play a recording this many times faster than life', factorOf)
    .option('--send', "really send a recording's notifications, marked as a replay")
    .addOption(config())
    .addOption(locale())
    .addOption(json('print one snapshot'))
    .action(async (inputs, flags) => (await import('./commands/replay.ts')).replay(inputs, flags))

  program
    .command('sources')
    .description('list what can be run, with options')
    .argument('[SOURCE...]', 'show only these, with all their options')
    .action(async (names) => (await import('./commands/sources.ts')).listSources(names))

  program
    .command('notify-test')
    .description('send a labelled drill through each notification rule')
    .addOption(config())
    .action(async (flags) => (await import('./commands/notify-test.ts')).notifyTest(flags))

  program
    .command('new')
    .description('make a package for an extension of your own, with tests')
    .argument('<NAME>', "the extension's id, and its folder")
    .action(async (name) => (await import('./commands/new.ts')).scaffold(name))

  program
    .command('machines')
    .description("print the statecharts, as JSON for Stately's editor or as Mermaid")
    .argument('[NAME]', 'source, supervisor or validity')
    .addOption(new Option('--format <FORMAT>').choices(['json', 'mermaid']).default('json'))
    .action(async (name, flags) =>
      (await import('./commands/machines.ts')).printMachines(name, flags),
    )

  return program
}

const config = (): Option => new Option('--config <FILE>', 'read settings from this YAML file')
const port = (): Option =>
  new Option('--port <N>', 'serve the API and the dashboard; 0 takes any free port').argParser(
    portOf,
  )
const inspect = (): Option =>
  new Option('--inspect', 'print a URL that opens the Stately inspector')
const json = (what: string): Option => new Option('--json', `${what}, as JSON`)
const locale = (): Option =>
  new Option('--locale <TAG>', 'the language, like en, ja or zh-Hans').argParser(localeOf)

function portOf(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text)
  throw new InvalidArgumentError('Give a number from 0 to 65535.')
}

function factorOf(text: string): number {
  if (Number(text) > 0) return Number(text)
  throw new InvalidArgumentError('Give a number above 0.')
}

function localeOf(text: string): string {
  if (isLocale(text)) return text
  throw new InvalidArgumentError('Give a language tag, like en, ja or zh-Hans.')
}

/** A time that names no zone is in UTC, whatever the machine's. */
function timeOf(text: string): number {
  try {
    return Date.parse(readTime(/^[\d-]{10}$/.test(text) ? `${text}T00:00` : text))
  } catch {
    throw new InvalidArgumentError('Give a time like 2024-01-01T10:00Z.')
  }
}

import { Command, InvalidArgumentError, Option } from 'commander'
import { readTime } from '../../extensions/sdk/time.ts'
import { version } from '../package.ts'
import { isLocale } from '../query/locale.ts'

/** The commands and their flags. Each command's code is loaded only when it runs. */
export function createProgram(): Command {
  const program = new Command('tremorline')
    .description('Listens to earthquake, tsunami, volcano and weather feeds, and sends alerts.')
    .version(version)
    .showHelpAfterError('(add --help for usage)')
    .addHelpText(
      'after',
      '\nNew here? Try "tremorline demo", and then "tremorline init" for alerts at your home.',
    )

  program
    .command('demo')
    .description('play a one-minute drill from local servers, and show it in the dashboard')
    .option('--speed <FACTOR>', 'play it this many times faster', factorOf)
    .option('--stay', 'keep the dashboard running afterwards (the default in a terminal)')
    .addOption(port())
    .addOption(inspect())
    .addOption(locale())
    .addOption(json('print one line for each change'))
    .action(async (flags) => (await import('./commands/demo.ts')).demo(flags))

  program
    .command('init')
    .description('write a config file with alerts for your home')
    .argument(
      '[PLACE...]',
      'a city, like "Portland, OR" or "Kochi, JP", or LAT,LON; leave it out to be asked',
    )
    .option('--name <NAME>', 'what to call the place', 'home')
    .option('--ntfy <URL>', 'the ntfy topic to push to (default: a new, random one)')
    .option('--config <FILE>', 'the file to write', 'tremorline.yaml')
    .option('--force', 'replace the file if it exists')
    .addOption(locale())
    // A negative latitude looks like an option.
    .allowUnknownOption()
    .action(async (words, flags) => (await import('./commands/init.ts')).init(words, flags))

  program
    .command('places')
    .description('show the warning areas that your places lie in, or search areas by name')
    .argument('[NAME...]', "part of an area's name or code")
    .addOption(config())
    .addOption(locale())
    .addOption(json('print the answer'))
    .action(async (words, flags) => (await import('./commands/places.ts')).listPlaces(words, flags))

  program
    .command('check')
    .description('check the config file and say what would run, without connecting to anything')
    .addOption(config())
    .action(async (flags) => (await import('./commands/check.ts')).check(flags))

  program
    .command('notify-test')
    .description('send test notifications through each rule, labelled as a drill')
    .addOption(config())
    .action(async (flags) => (await import('./commands/notify-test.ts')).notifyTest(flags))

  program
    .command('run')
    .description('listen to feeds and send notifications')
    .argument(
      '[SOURCE[=URL]...]',
      'a built-in source, NAME:PRESET, a package or a ./path (default: those of tremorline.yaml, or else the public feeds)',
    )
    .addOption(config())
    .option('--data <DIR>', 'store reports and unsent notifications in this folder')
    .addOption(port())
    .option('--record <FILE>', 'append what the sources receive to this file, for replay')
    .addOption(inspect())
    .addOption(locale())
    .addOption(json('print one line for each change'))
    .action(async (names, flags) => (await import('./commands/run.ts')).run(names, flags))

  program
    .command('backup')
    .description('copy the store into a folder, even while Tremorline is running')
    .argument('<FOLDER>', 'where to put the copy; it must not hold a store yet')
    .addOption(config())
    .option('--data <DIR>', "the store's folder, if it is not in the config")
    .action(async (folder, flags) => (await import('./commands/backup.ts')).backup(folder, flags))

  program
    .command('dismiss')
    .description('end a stuck warning in a running Tremorline, without sending an all-clear')
    .argument('<GROUP>', "the id of the warning's group, as in the API or the dashboard's address")
    .addOption(config())
    .option('--port <N>', 'the port of its API on this machine', portOf)
    .option('--url <URL>', 'the URL of its API; set TREMORLINE_TOKEN if it needs a token')
    .action(async (id, flags) => (await import('./commands/dismiss.ts')).dismiss(id, flags))

  program
    .command('replay')
    .description('show what saved feed files, folders or a recording contain')
    .argument('<SOURCE=PATH...>', 'a source and its saved files, or the files of a recording')
    .option('--at <TIME>', 'show how things stood at this time, like 2024-01-01T10:00Z', timeOf)
    .option(
      '--speed <FACTOR>',
      'play a recording this many times faster than it was recorded',
      factorOf,
    )
    .option('--send', "send the notifications to the rules' outputs, marked as a replay")
    .addOption(config())
    .addOption(locale())
    .addOption(json('print one snapshot'))
    .action(async (inputs, flags) => (await import('./commands/replay.ts')).replay(inputs, flags))

  program
    .command('sources')
    .description('list the available sources and their options')
    .argument('[SOURCE...]', 'show only these, with all their options')
    .action(async (names) => (await import('./commands/sources.ts')).listSources(names))

  program
    .command('new')
    .description('create a package for a source of your own, with tests')
    .argument('<NAME>', "the extension's id, and its folder")
    .option('--pushed', 'for a feed on a WebSocket')
    .option('--js', 'write JavaScript instead of TypeScript')
    .action(async (name, flags) => (await import('./commands/new.ts')).scaffold(name, flags))

  program
    .command('machines')
    .description("print the statecharts, as JSON for Stately's editor or as Mermaid")
    .argument('[NAME]', 'one chart, such as source or outbox; by default all')
    .addOption(
      new Option('--format <FORMAT>', 'what to print').choices(['json', 'mermaid']).default('json'),
    )
    .action(async (name, flags) =>
      (await import('./commands/machines.ts')).printMachines(name, flags),
    )

  return program
}

const config = (): Option =>
  new Option('--config <FILE>', 'read settings from this YAML config file')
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

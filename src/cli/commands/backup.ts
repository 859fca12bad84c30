import { ClientError } from '../../../actors/errors.ts'
import { backUp } from '../../sqlite/backup.ts'
import { plainLine } from '../../wording/card.ts'
import { defaultConfigFile, readConfig } from '../config.ts'

export async function backup(
  folder: string,
  flags: { config?: string; data?: string },
): Promise<void> {
  const data = flags.data ?? (await readConfig(flags.config ?? defaultConfigFile())).data
  if (data === undefined) {
    throw new ClientError('there is no store to copy; give --data, or a config that has "data"')
  }
  const { path, bytes } = await backUp(data, folder)
  process.stdout.write(`Copied the store to ${plainLine(path)} (${(bytes / 1e6).toFixed(1)} MB).\n`)
}

#!/usr/bin/env node
import { messageOf } from '../../actors/errors.ts'
import { plainLine } from '../wording/card.ts'
import { createProgram } from './program.ts'

// A reader that has had enough, such as `head` or a closed terminal, is no failure. All that was
// printed is stored.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code === 'EPIPE' || error.code === 'EIO') process.exit()
  throw error
})

try {
  await createProgram().parseAsync()
} catch (error) {
  console.error(`tremorline: ${plainLine(messageOf(error))}`)
  process.exitCode = 1
}

// An outside extension may have left a timer or a socket behind.
process.stdout.write('', () => process.stderr.write('', () => process.exit()))

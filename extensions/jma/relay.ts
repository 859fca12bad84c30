/** What a relay of the agency's telegrams needs, so that its reports read and revise like them. */
export { japanTime } from './decode.ts'
export { reportOn } from './generate.ts'
export { eventKey, keyTypes, unitKey } from './keys.ts'
export { relayMessages } from './messages.ts'
export { greatestHeight, heightOf, intensityOf, intensityRank, numberOf } from './scales.ts'
export { typeOf } from './telegram.ts'
export type { Grade, Origin, Shaking, Telegram } from './telegram.ts'

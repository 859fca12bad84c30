/** What a relay of the agency's telegrams needs, so that its reports read and revise like them. */
export { reportOn } from './generate.ts'
export { eventKey, keyTypes, unitKey } from './keys.ts'
export { relayMessages } from './messages/index.ts'
export { arrivalOf, forecastOf, greatestHeight, heightOf, intensityOf } from './scales.ts'
export { intensityRank, intensityValue, japanTime, numberOf } from './scales.ts'
export { areaSchemes } from './schemes.ts'
export { typeOf } from './telegram.ts'
export type { Grade, Origin, Outlook, Region, Shaking, Telegram } from './telegram.ts'

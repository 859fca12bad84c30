import type { CapAlert } from '../alert.ts'
import { australia } from './australia.ts'
import { canada } from './canada.ts'
import { gdacs } from './gdacs.ts'
import type { Issuer } from './issuer.ts'
import { meteoAlarm } from './meteoalarm.ts'
import { metService } from './metservice.ts'
import { nws } from './nws.ts'
import { sweden } from './sweden.ts'
import { taiwan } from './taiwan.ts'
import { tsunamiGov } from './tsunami-gov.ts'

/** The tsunami centres write VTEC too, so they come before the NWS. */
const ISSUERS = [tsunamiGov, nws, gdacs, meteoAlarm, metService, canada, australia, sweden, taiwan]

const STANDARD: Issuer = { recognises: () => true }

export function issuerOf(alert: CapAlert): Issuer {
  return ISSUERS.find((issuer) => issuer.recognises(alert)) ?? STANDARD
}

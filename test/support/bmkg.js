/** Messages in BMKG's format, about the first minutes of 2030. */
const row = {
  DateTime: '2029-12-31T23:57:20+00:00',
  Coordinates: '-8.11,115.62',
  Magnitude: '5.4',
  Kedalaman: '18 km',
}

export const POTENTIAL = 'Potensi tsunami untuk diteruskan pada masyarakat'

/** A row of `gempaterkini`. */
export const bmkgLarge = (fields) => ({
  ...row,
  Wilayah: '20 km TimurLaut CONTOH',
  Potensi: 'Tidak berpotensi tsunami',
  ...fields,
})

/** A row of `gempadirasakan`. */
export const bmkgFelt = (fields) => ({
  ...row,
  Wilayah: 'Di laut 20 km timur laut Contoh',
  Dirasakan: 'III-IV Contoh, II Teladan',
  ...fields,
})

export const bmkgList = (...rows) => ({ Infogempa: { gempa: rows } })

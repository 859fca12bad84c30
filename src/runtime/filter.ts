export * from '../reports/filter.ts'

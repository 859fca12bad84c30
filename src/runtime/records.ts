export * from '../store/records.ts'

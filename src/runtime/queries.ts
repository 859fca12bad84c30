export * from '../query/queries.ts'

// With these types, commander works out the type of a command's options from their definitions.
declare module 'commander' {
  export * from '@commander-js/extra-typings'
}

/** What a long request needs of the connection. */
export interface Context {
  /** Aborted once the client has hung up. */
  signal: AbortSignal;
  progress: (value: object) => void;
}

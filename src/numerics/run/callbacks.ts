/** Keeps track of callbacks that turn out to be async, so that one that throws fails the run as any other does. */
export class CallbackMonitor {
  private readonly pending = new Set<Promise<unknown>>();
  private failure?: { readonly error: unknown };

  /** Takes what a callback returned. The run does not wait for it until the end. */
  watch(returned: unknown): void {
    if (!(returned instanceof Promise)) return;
    const settled: Promise<unknown> = returned
      .catch((error: unknown) => (this.failure ??= { error }))
      .then(() => this.pending.delete(settled));
    this.pending.add(settled);
  }

  /** Throws the first error that any has had. */
  rethrow(): void {
    if (this.failure) throw this.failure.error;
  }

  /** Waits for them all, unless it is cancelled. */
  async settle(signal?: AbortSignal): Promise<void> {
    if (this.pending.size > 0 && !signal?.aborted) {
      let cancel = (): void => undefined;
      const cancelled = new Promise<void>((resolve) => {
        cancel = () => resolve();
        signal?.addEventListener('abort', cancel);
      });
      await Promise.race([cancelled, Promise.all(this.pending)]);
      signal?.removeEventListener('abort', cancel);
    }
    this.rethrow();
  }
}

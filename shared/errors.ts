/** A mistake in what the user gave. The message names the cause and the remedy. */
export class InputError extends Error {
  override readonly name = 'InputError';
}

/** A failure of the surroundings, such as a full disk or a coordinator out of reach. */
export class EnvironmentError extends Error {
  override readonly name = 'EnvironmentError';
}

/** This coordinator cannot serve, but another one may, or this one a little later. */
export class UnavailableError extends EnvironmentError {}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The code of a system error, such as ENOENT. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error ? String(error.code) : undefined;
}

/** If the error is about bad input, the same with the place that the input came from. */
export function placed(place: string, error: unknown): unknown {
  return place && error instanceof InputError
    ? new InputError(`${place}: ${error.message}`)
    : error;
}

/** Runs `action`, and says where any bad input that it meets came from. */
export function within<T>(place: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw placed(place, error);
  }
}

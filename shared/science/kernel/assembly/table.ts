/** An array at a fixed address, without a header or bounds checks. */
@unmanaged
@final
export class Table<T> {
  [key: number]: T;

  @inline
  @operator('[]')
  read(index: i32): T {
    return load<T>(changetype<usize>(this) + ((<usize>index) << alignof<T>()));
  }

  @inline
  @operator('[]=')
  write(index: i32, value: T): void {
    store<T>(changetype<usize>(this) + ((<usize>index) << alignof<T>()), value);
  }

  @inline
  get address(): usize {
    return changetype<usize>(this);
  }
}

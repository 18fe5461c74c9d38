// The annex is room for one large table, beyond the memory that a kernel starts with. It is opened
// only on demand: so much memory makes V8 collect garbage at once, which would slow a short job.

const PAGE_BITS: usize = 16;

/** The annex's address: the first page boundary after the static data. */
// @inline
export function annex(): usize {
  return ((__heap_base >> PAGE_BITS) + 1) << PAGE_BITS;
}

/** Grows the memory until the annex has `bytes`. Growing empties the host's views of the memory. */
export function openAnnex(bytes: usize): void {
  const missing = i32((annex() + bytes) >> PAGE_BITS) + 1 - memory.size();
  if (missing > 0 && memory.grow(missing) < 0) unreachable();
}

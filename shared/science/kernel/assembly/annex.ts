// Room for one large table, beyond the memory that a kernel starts with. So much memory makes V8
// collect its garbage at once, which a short job that has no use for it should be spared.

const PAGE_BITS: usize = 16;

/** At the start of a page. */
// @inline
export function annex(): usize {
  return ((__heap_base >> PAGE_BITS) + 1) << PAGE_BITS;
}

/** The host's views of the memory do not outlive the first call. */
export function openAnnex(bytes: usize): void {
  const missing = i32((annex() + bytes) >> PAGE_BITS) + 1 - memory.size();
  if (missing > 0 && memory.grow(missing) < 0) unreachable();
}

// The examples in a page of the manual.

/** Each block of shell or Python, with the lines of the block of text that follows it, if one does. */
export function examplesOf(page) {
  const blocks = Array.from(page.matchAll(/^```(\w+)\n(.*?)\n```$/gms), ([, language, code]) => ({
    language,
    code,
  }));
  return blocks.flatMap((block, at) => {
    const output = blocks[at + 1]?.language === 'text' ? blocks[at + 1].code.split('\n') : [];
    return block.language === 'text' ? [] : { ...block, output };
  });
}

/** For a line of output in which … stands for any text. */
export function patternOf(line) {
  return new RegExp(`^${line.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replaceAll('…', '.*')}$`, 'm');
}

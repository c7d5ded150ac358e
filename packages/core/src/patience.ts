const PATIENCE_MILLISECONDS = 1000;

/** What a shared store answers. One that is slow must not take the view with it, and so fails after a second. */
export async function patiently<Result>(attempt: () => Promise<Result>): Promise<Result> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_resolve, reject) => {
    timer = setTimeout(() => {
      reject(new Error('The store has not answered within a second.'));
    }, PATIENCE_MILLISECONDS);
  });
  try {
    return await Promise.race([attempt(), late]);
  } finally {
    clearTimeout(timer);
  }
}

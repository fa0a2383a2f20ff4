// Questions to `gen play`. The addresses are relative, so they carry the key that the page's own has.

/** Its message is a sentence for the user. */
export class Refusal extends Error {}

export async function ask(question, request) {
  // JSON can spell half a surrogate pair, but no file can hold one.
  const body = JSON.stringify(request, (_, value) => typeof value === "string" ? value.toWellFormed() : value);
  // A connection that has idled may end just as it is used, so a failure gets a second try.
  for (let tries = 0; tries < 2; tries++) {
    const response = await fetch(question, { method: "POST", body }).catch(() => null);
    const answer = await response?.json().catch(() => undefined);
    if (answer === undefined) continue;
    if (response.ok) return answer;
    throw new Refusal(answer.refusal);
  }
  throw new Refusal("gen play does not answer. If it has stopped, copy what you have not saved, and start it again");
}

/** A function that runs `work`, but never twice at once: calls during a run lead to one more run after it. */
export function oneAtATime(work) {
  let [isRunning, isWanted] = [false, false];
  return async () => {
    isWanted = true;
    if (isRunning) return;
    isRunning = true;
    try {
      while (isWanted) {
        isWanted = false;
        await work();
      }
    } finally {
      isRunning = false;
    }
  };
}

/** A function that runs `work` once its calls have paused for `delay` milliseconds. */
export function afterPause(delay, work) {
  let timer;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(work, delay);
  };
}

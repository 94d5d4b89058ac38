const RETRY_MS = 1000;
const PATIENCE_MS = 20000;
const KEEPALIVE_CHARACTERS = 16000; // such a request outlives its tab, but browsers allow it only up to 64 kB

export class Refused extends Error {}

// Asks until the server answers, so a restart or a lost connection only delays things. Every request can be repeated.
export async function request(path, body, onTrouble = () => {}) {
  const json = JSON.stringify(body);
  const post = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: json, keepalive: json.length < KEEPALIVE_CHARACTERS };
  for (;;) {
    try {
      const response = await fetch(new URL(`../api/${path}`, import.meta.url), { ...post, signal: AbortSignal.timeout(PATIENCE_MS) });
      if (response.ok) return await response.json();
      if (response.status < 500) throw new Refused(await response.text());
    } catch (error) {
      if (error instanceof Refused) throw error;
    }
    onTrouble();
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
  }
}

const pictures = new Map();
export const onPhone = matchMedia("(max-width: 640px) and (orientation: portrait)").matches;

export function picture(log, name) {
  const path = `${onPhone ? "phone-" : ""}pictures/${log}/${name}`;
  if (!pictures.has(path)) pictures.set(path, request(path));
  return pictures.get(path);
}

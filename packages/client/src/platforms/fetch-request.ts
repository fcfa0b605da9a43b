import type { Platform } from '../platform.ts';

export const fetchRequest: Platform['request'] = ({ url, method, headers, body }) => {
  const controller = new AbortController();
  const reply = fetch(url, {
    method,
    headers,
    body: body ?? null,
    credentials: 'omit',
    redirect: 'error',
    signal: controller.signal,
  }).then(async (response) => ({
    status: response.status,
    header: (name: string) => response.headers.get(name),
    body: await response.text(),
  }));
  return { reply, cancel: () => controller.abort() };
};

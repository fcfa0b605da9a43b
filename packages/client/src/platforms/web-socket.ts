import type { Platform } from '../platform.ts';

export const connectWebSocket: Platform['connect'] = (url, events) => {
  const socket = new WebSocket(url);
  socket.onopen = () => events.opened();
  socket.onmessage = ({ data }) => events.received(String(data));
  // Every error is followed by `close`.
  socket.onerror = () => {};
  socket.onclose = () => events.closed();
  return { send: (message) => socket.send(message), close: () => socket.close() };
};

export const scheduleTimeout: Platform['schedule'] = (delayMs, run) => {
  const timer = setTimeout(run, delayMs);
  return () => clearTimeout(timer);
};

/** `send` for a client that takes one trailing callback. */
export const sendTo = (client, hear) => (calls) => {
  for (const { id, method, values } of calls) client[method](...values, (result) => hear({ id, result }));
};

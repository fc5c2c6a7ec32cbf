// node bench/delay.mjs PORT MILLISECONDS
// Stands before a server on this machine, and holds each reply back. A new connection takes one more round trip, as it
// does on a network. Prints its own port, and ends when its stdin does.
import { connect, createServer } from 'node:net';

const [port, milliseconds] = process.argv.slice(2).map(Number);
const relay = createServer({ noDelay: true }, (client) => {
  const server = connect({ port, host: '127.0.0.1', noDelay: true });
  let trips = 2;
  client.on('data', (request) => {
    setTimeout(() => server.write(request), trips * milliseconds);
    trips = 1;
  });
  server.pipe(client);
  for (const socket of [client, server]) socket.on('error', () => {});
  client.on('close', () => server.destroy());
});
relay.listen(0, '127.0.0.1', () => console.log(relay.address().port));
process.stdin.on('end', () => process.exit()).resume();

// Drives openrgb-sdk for tests/system/openrgb_bridge.py. Usage: node client.js PORT [VERSION]
// Each line on stdin is [method, arguments...] in JSON, and gets its result as a line on stdout.
"use strict";

const readline = require("readline");
const { Client } = require("openrgb-sdk");

async function main(port, version) {
	const settings = version ? { forceProtocolVersion: Number(version) } : {};
	const client = new Client("isled's tests", Number(port), "127.0.0.1", settings);

	await client.connect(20000);
	for await (const line of readline.createInterface({ input: process.stdin })) {
		const [method, ...args] = JSON.parse(line);

		console.log(JSON.stringify((await client[method](...args)) ?? null));
	}
	client.on("disconnect", () => process.exit(0));
	client.disconnect();
}

main(...process.argv.slice(2));

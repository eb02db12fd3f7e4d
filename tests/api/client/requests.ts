// A minimal request to each route. `make test-client` generates ./shipwhen and compiles this, but does not run it.
import createClient from "openapi-fetch";
import type { paths } from "./shipwhen";

const client = createClient<paths>({ baseUrl: "http://127.0.0.1:8000" });
const data = { counts: [14, 11, 8, 5, 3, 2] };
const target = { reliability: 0.8, mission_time: 7 };

await client.POST("/fit", { body: { data } });
await client.POST("/forecast", { body: { data } });
await client.POST("/reliability", { body: { data, mission_time: 7 } });
await client.POST("/cost", { body: { data, costs: { testing_rate: 500 }, operation: { warranty: 90 } } });
await client.POST("/sensitivity", { body: { data, target, model: { name: "goel_okumoto" } } });
await client.POST("/history", { body: { data, target } });
await client.POST("/propose", { body: { data: { ...data, start: "2026-03-02" } } });
await client.POST("/backlog", { body: { data: { timestamps: ["2026-03-02"] }, states: ["open"] } });
await client.POST("/batch", { body: { items: [{ request: { data, target } }] } });
await client.GET("/models");
await client.GET("/health");
await client.GET("/metrics", { parseAs: "text" });

// openapi-fetch sends JSON unless it is told how to send the body.
const csv = "Day,Bugs\n1,14\n2,11\n3,8\n";
const imported = await client.POST("/import", { body: csv, bodySerializer: (body) => body });
await client.POST("/gate", {
  body: { export: csv, policy: JSON.stringify({ version: 1, target }) },
  bodySerializer(body) {
    const form = new FormData();
    for (const [name, content] of Object.entries(body)) form.append(name, new Blob([content]));
    return form;
  },
});

// What /import gives can be sent on, and a reply's fields are never undefined.
if (imported.data) {
  const reply = await client.POST("/release", { body: { data: imported.data.data, target } });
  if (reply.data) reply.data.release_time satisfies number | null;
}

// @ts-expect-error A required field is still required.
await client.POST("/release", { body: { data, target: { mission_time: 7 } } });
// @ts-expect-error A field with a default still has its type.
await client.POST("/fit", { body: { data, level: [] } });

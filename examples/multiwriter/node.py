"""The register of Kanjani, Lee, Maguffee and Welch as it is printed, defect included.

docs/conform.md finds the defect and repairs it. Comments give the paper's line numbers.
"""

from __future__ import annotations

import json
import sys
from typing import Any, NamedTuple, Optional

Body = dict[str, Any]


class Timestamp(NamedTuple):
    counter: int
    writer: int  # 3 for c3, and 0 for nobody


class Pair(NamedTuple):
    val: str  # as JSON, since the register never looks inside a value
    ts: Timestamp

    @staticmethod
    def parse(body: Body) -> Pair:
        ts = body["ts"]
        writer = int(ts["writer"][1:]) if ts["writer"] else 0
        return Pair(json.dumps(body["val"]), Timestamp(ts["counter"], writer))

    def body(self) -> Body:
        writer = f"c{self.ts.writer}" if self.ts.writer else None
        return {"val": json.loads(self.val), "ts": {"counter": self.ts.counter, "writer": writer}}


class Node:
    def __init__(self, init: Body) -> None:
        self.id: str = init["node_id"]
        self.servers: list[str] = init["servers"]
        self.n: int = init["params"]["n"]
        self.f: int = init["params"]["f"]

    def send(self, dest: str, kind: str, **fields: object) -> None:
        print(json.dumps({"src": self.id, "dest": dest, "body": {"type": kind, **fields}}))

    def broadcast(self, kind: str, **fields: object) -> None:
        for server in self.servers:
            self.send(server, kind, **fields)


class Server(Node):
    """Algorithm 3."""

    def __init__(self, init: Body) -> None:
        super().__init__(init)
        self.readers: set[str] = set()
        self.stored = Pair("null", Timestamp(0, 0))

    def on_get_info(self, reader: str, body: Body) -> None:  # 6-8
        self.readers.add(reader)
        self.send(reader, "info", t=body["t"], pair=self.stored.body())

    def on_done(self, reader: str, body: Body) -> None:  # 10-11
        self.readers.discard(reader)

    def on_write_info(self, writer: str, body: Body) -> None:  # 13-21
        pair = Pair.parse(body["pair"])
        if self.stored.ts < pair.ts:
            self.stored = pair
        for reader in sorted(self.readers):
            self.send(reader, "fwd", pair=pair.body())
        self.send(writer, "write_ack", t=pair.ts.counter)


class Client(Node):
    """Algorithm 1, and Algorithm 2, which calls it."""

    def __init__(self, init: Body) -> None:
        super().__init__(init)
        self.reading = self.writing = False
        self.read_ctr = self.write_ctr = 0
        self.ts_arr: dict[str, Timestamp] = {}
        self.val_arr: dict[Pair, set[str]] = {}
        self.my_val = "null"
        self.recv_ack: set[str] = set()

    def on_read(self, user: str, body: Body) -> None:  # Algorithm 1, 4-7
        self.reading = True
        self.read_ctr += 1
        self.ts_arr, self.val_arr = {}, {}
        self.broadcast("get_info", t=self.read_ctr)

    def on_info(self, server: str, body: Body) -> None:  # 9-13
        if body["t"] == self.read_ctr and server not in self.ts_arr:
            self.ts_arr[server] = Pair.parse(body["pair"]).ts
            self.on_fwd(server, body)

    def on_fwd(self, server: str, body: Body) -> None:  # 16-18
        self.val_arr.setdefault(Pair.parse(body["pair"]), set()).add(server)
        found = self.check() if self.reading else None
        if found is None:
            return
        self.reading = False
        self.broadcast("done")  # 23-24
        if self.writing:
            self.after_read(found.ts.counter)
        else:
            self.send("regspec", "read_ok", value=json.loads(found.val))

    def check(self) -> Optional[Pair]:  # 20-22
        if len(self.ts_arr) < self.n - self.f:
            return None
        for pair, senders in self.val_arr.items():
            not_old = sum(ts <= pair.ts for ts in self.ts_arr.values()) >= 2 * self.f + 1
            if not_old and len(senders) >= self.f + 1:
                return pair
        return None

    def on_write(self, user: str, body: Body) -> None:  # Algorithm 2, 4-7
        self.writing = True
        self.my_val = json.dumps(body["value"])
        self.recv_ack = set()
        self.on_read(user, body)

    def after_read(self, r_ctr: int) -> None:  # 8-9
        self.write_ctr = r_ctr + 1
        pair = Pair(self.my_val, Timestamp(self.write_ctr, int(self.id[1:])))
        self.broadcast("write_info", pair=pair.body())

    def on_write_ack(self, server: str, body: Body) -> None:  # 11-15
        if body["t"] == self.write_ctr:
            self.recv_ack.add(server)
            if self.writing and len(self.recv_ack) >= self.n - self.f:
                self.writing = self.reading = False
                self.send("regspec", "write_ok")


def main() -> None:
    for line in sys.stdin:
        message = json.loads(line)
        body = message["body"]
        if body["type"] == "init":
            node = Server(body) if body["node_id"] in body["servers"] else Client(body)
            node.send("regspec", "init_ok", reusable=True)
        else:
            getattr(node, "on_" + body["type"])(message["src"], body)
            node.send("regspec", "step_ok")
        sys.stdout.flush()


if __name__ == "__main__":
    main()

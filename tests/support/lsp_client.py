"""A small language client, for the benchmark and for the checks on the corpus."""
import json
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

Json = Any
URI = "untitled:document"


def position(text: str, offset: int) -> Json:
    before = text[:offset]
    column = len(before[before.rfind("\n") + 1:].encode("utf-16-le")) // 2
    return {"line": before.count("\n"), "character": column}


class Client:
    def __init__(self, binary: str, settings: Json = None, capabilities: Json = None) -> None:
        self.process = subprocess.Popen([binary, "lsp"], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.last_id = 0
        self.version = 0
        options = {"logic": {"enable": False}, **(settings or {})}
        self.request("initialize", {"capabilities": capabilities or {}, "initializationOptions": options})
        self.notify("initialized", {})

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        self.process.wait()

    def send(self, message: Json) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def notify(self, method: str, parameters: Json) -> None:
        self.send({"method": method, "params": parameters})

    def send_request(self, method: str, parameters: Json) -> int:
        self.last_id += 1
        self.send({"id": self.last_id, "method": method, "params": parameters})
        return self.last_id

    def wait_for(self, fits: Callable[[Json], bool]) -> Json:
        """Drops the messages before the first that fits."""
        assert self.process.stdout
        while header := self.process.stdout.readline():
            self.process.stdout.readline()
            message = json.loads(self.process.stdout.read(int(header.split(b":")[1])))
            # A refusal to format is the answer to a request, and any other message is a fault.
            if message.get("method") == "window/showMessage" and "not formatted" not in message["params"]["message"]:
                raise RuntimeError(message["params"]["message"])
            if message.get("method") == "window/workDoneProgress/create":
                self.send({"id": message["id"], "result": None})
            if fits(message):
                return message
        raise RuntimeError("the server ended")

    def response(self, request_id: int) -> Json:
        return self.wait_for(lambda message: message.get("id") == request_id and "method" not in message)

    def request(self, method: str, parameters: Json) -> Json:
        return self.response(self.send_request(method, parameters))

    def open(self, text: str, uri: str = URI) -> None:
        self.version += 1
        document = {"uri": uri, "languageId": "tlsf", "version": self.version, "text": text}
        self.notify("textDocument/didOpen", {"textDocument": document})

    def close(self, uri: str = URI) -> None:
        self.notify("textDocument/didClose", {"textDocument": {"uri": uri}})

    def edit(self, start: Json, end: Json, text: str, uri: str = URI) -> None:
        self.version += 1
        change = {"range": {"start": start, "end": end}, "text": text}
        self.notify("textDocument/didChange", {"textDocument": {"uri": uri, "version": self.version}, "contentChanges": [change]})

    def diagnostics(self) -> list[Json]:
        """Those of the latest version."""
        return self.wait_for(lambda message: message.get("params", {}).get("version") == self.version)["params"]["diagnostics"]

    def resident_mib(self) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(status.split("VmRSS:")[1].split()[0]) / 1024

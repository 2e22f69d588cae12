"""What a test's own SMTP server receives."""

import asyncio
import threading
from email import message_from_bytes, policy


class Inbox(list):
    """A server that can be held at a step until `released` is set, or made to hang up there."""

    held_at = hangs_up_at = None

    def __init__(self):
        self.reached, self.released = threading.Event(), threading.Event()

    async def step(self, name, server):
        if name == self.hangs_up_at:
            server.transport.abort()
        if name == self.held_at:
            self.reached.set()
            await asyncio.to_thread(self.released.wait)

    async def handle_RCPT(self, server, session, envelope, address, options):
        await self.step("recipient", server)
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        self.append(message_from_bytes(envelope.content.replace(b"\r\n", b"\n"), policy=policy.default))
        await self.step("message", server)
        return "250 OK"

    async def handle_QUIT(self, server, session, envelope):
        await self.step("goodbye", server)
        return "221 Bye"

"""The shell on a terminal."""

import fcntl
import os
import select
import signal
import socket
import struct
import subprocess
import termios

import pytest

from lab import BUILD, Msdpd, wait_for

A, B = "127.0.0.1", "127.0.0.2"
HOST = socket.gethostname().partition(".")[0]
EXEC, CONFIG, PENDING = f"\n{HOST}#", f"\n{HOST}(config)#", f"\n*{HOST}(config)#"
UP, CTRL_C, CTRL_D, CTRL_U, CTRL_Z = "\x1b[A", "\x03", "\x04", "\x15", "\x1a"


class Terminal:
    def __init__(self, lab, daemon, kind="vt100"):
        self.fd, self.device = os.openpty()
        termios.tcsetwinsize(self.fd, (0, 200))
        self.mode = termios.tcgetattr(self.device)
        self.process = subprocess.Popen(
            [BUILD / "msdpctl", "-s", daemon.socket_path], stdin=self.device, stdout=self.device,
            stderr=self.device, env=os.environ | {"TERM": kind}, start_new_session=True,
            preexec_fn=lambda: fcntl.ioctl(0, termios.TIOCSCTTY, struct.pack("i", 0)))
        for end in (self.fd, self.device):
            lab.cleanup.callback(os.close, end)
        lab.cleanup.callback(self.process.wait)
        lab.cleanup.callback(self.process.kill)
        self.unread = ""
        self.type("", f"{HOST}#")

    def type(self, keys, expected):
        """Returns what was printed up to the end of the expected text."""
        os.write(self.fd, keys.encode())
        while expected not in self.unread:
            assert select.select([self.fd], [], [], 30)[0], self.unread
            self.unread += os.read(self.fd, 65536).decode().replace("\r", "")
        seen, _, self.unread = self.unread.partition(expected)
        return seen + expected


def test_the_keys_and_modes_of_ios(lab):
    daemon = Msdpd(lab, peers=[A, B])
    terminal = Terminal(lab, daemon)
    press = terminal.type
    assert "MSDP Peer Status Summary" in press("sh ip msdp sum\r", EXEC)
    assert "MSDP Peer Status Summary" in press(UP + "\r", EXEC)
    assert "a line for each peer" in press("show ip msdp ?", EXEC + "show ip msdp ")
    assert A in press("pe\t?", EXEC + "show ip msdp peer ")
    assert f"{' ' * len(HOST + '#show ')}^\n% Invalid" in press(CTRL_U + "show bogus\r", EXEC)
    assert "is not a peer" in press("show peer 192.0.2.9\r", EXEC)
    press("disable\r", f"\n{HOST}>")
    press("en\rterminal length 3\rsh run\r", "--More--")
    press(" ", "--More--")
    press("q", f"{HOST}#")
    press("sh run\r", "--More--")
    press(CTRL_C, f"{HOST}#")
    press("terminal length 0\rconf t\r", CONFIG)
    press(CTRL_C, EXEC)

    press("conf t\r", CONFIG)
    press(f"ip msdp desc\t{A} who?\r", PENDING)
    press(f"ip msdp password peer {B} Tr0ub4dor\r", PENDING)
    assert "Tr0ub4dor" not in press(UP, "who?")
    assert "lines are pending" in press(CTRL_C, PENDING)
    press("route-map m permit 10\r", f"\n*{HOST}(config-route-map)#")
    press("exit\r", PENDING)
    press("ip msdp sa-limit 127.0.0.3 5\r", PENDING)
    assert "still pending" in press("end\r", PENDING)
    assert daemon.peer(A)["description"] is None
    press("no ip msdp sa-limit 127.0.0.3\r", PENDING)
    press(f"ip msdp sa-limit {A} 5" + CTRL_Z, EXEC)
    assert (daemon.peer(A)["description"], daemon.peer(A)["settings"]["sa_limit"]) == ("who?", 5)

    press("conf t\rip msdp timer 9\r", PENDING)
    press(CTRL_D, "were not applied")
    assert terminal.process.wait(30) == 1 and "timer 9" not in daemon.config_path.read_text()
    assert termios.tcgetattr(terminal.device) == terminal.mode


@pytest.mark.once
def test_the_editor_keeps_the_line_and_the_terminal_whole(lab):
    terminal = Terminal(lab, Msdpd(lab, peers=[A]), kind="emacs")
    press = terminal.type
    home, delete, page_up, alt_x = "\x1b[1~", "\x1b[3~", "\x1b[5~", "\x1bx"
    assert "Up/down" in press(f"xshow sum{page_up}{alt_x}{home}{delete}\r", "listen")
    assert "Up/down" not in press("show sum\x16\r bogus\r", "% the line is not text")

    press("show sum | count ^([0-9]{1,3}[.]){3}[0-9]{1,3} +- +listen\r", "= 1\n")
    press("show sum | count ((a{255}){255}){255}\r", "repeats or nests too much")

    press("show ", "#show ")
    terminal.process.send_signal(signal.SIGSTOP)
    os.waitid(os.P_PID, terminal.process.pid, os.WSTOPPED)
    termios.tcsetattr(terminal.device, termios.TCSANOW, terminal.mode)
    terminal.process.send_signal(signal.SIGCONT)
    wait_for(lambda: not termios.tcgetattr(terminal.device)[3] & termios.ICANON)
    press("?", "a line for each peer")
    terminal.process.terminate()
    assert terminal.process.wait(30) == -signal.SIGTERM
    assert termios.tcgetattr(terminal.device) == terminal.mode


def test_a_pasted_session_may_have_prompts(lab):
    daemon = Msdpd(lab, peers=[A])
    pasted = ("\ufeffDevice> enable\nDevice# configure terminal\nDevice(config)#\n"
              f"Device(config)# ip msdp sa-limit {A} 7\nDevice(config)#do show summary\n"
              "Device(config)# end\nDevice# show count\n")
    output = subprocess.check_output([BUILD / "msdpctl", "-s", daemon.socket_path, "shell"],
                                     input=pasted.encode()).decode()
    assert "Up/down" in output and "Total entries" in output
    assert daemon.peer(A)["settings"]["sa_limit"] == 7

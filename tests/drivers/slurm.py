"""A real Slurm on the test hosts: a controller, and two nodes that share only the test's folder."""

import re
import shutil
import subprocess
import sys

from tests.drivers.hosts import ADDRESSES, Network
from tests.drivers.runs import wait_until

NODES = ("a", "b")

_CONFIGURATION = """
ClusterName=test
SlurmctldHost=head
SlurmUser=root
AuthInfo=socket={disk}/munge,cred_expire=60
StateSaveLocation={disk}
SlurmdSpoolDir={disk}/spool
SlurmctldPidFile={disk}/slurmctld.pid
SlurmdPidFile={disk}/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
MessageTimeout=60
SelectType=select/linear
SchedulerType=sched/builtin
SchedulerParameters=sched_interval=1,batch_sched_delay=0
SlurmdParameters=config_overrides
NodeName=a CPUs=2 RealMemory=8000
NodeName=b CPUs=1 RealMemory=8000
PartitionName=all Nodes=a,b Default=YES OverSubscribe=FORCE
"""


def has_slurm():
    return all(map(shutil.which, ["munged", "mungekey", "slurmctld", "slurmd", "sbatch"]))


class Slurm(Network):
    def start(self):
        folder = self._folder
        (folder / "slurm.conf").write_text(_CONFIGURATION.format(disk=self.disk))
        (folder / "distbb").write_text(f'#!/bin/sh\nexec {sys.executable} -m tests.drivers.paced "$@"\n')
        (folder / "distbb").chmod(0o755)
        self.environment["PATH"] = f"{folder}:{self.environment['PATH']}"
        self.environment["SLURM_CONF"] = str(folder / "slurm.conf")
        subprocess.run(["mungekey", f"--keyfile={folder}/key"], check=True)
        for name in ADDRESSES:
            self.add(name)
            files = [f"--{kind}-file={self.disk}/munge.{kind}" for kind in ("pid", "seed")]
            self.spawn(name, "munged", "-Ff", f"--key-file={folder}/key", f"-S{self.disk}/munge", *files)
            self.hosts[name].run(f"timeout 60 sh -c 'until [ -S {self.disk}/munge ]; do sleep 0.1; done'")
            self.spawn(name, "slurmd" if name in NODES else "slurmctld", "-D")
        wait_until(lambda: self.ask("sinfo", "-Nho", "%t").split() == ["idle"] * 2, "Slurm's nodes")

    def ask(self, *command, **environment):
        command = [*self.hosts["head"].prefix, *map(str, command)]
        return subprocess.check_output(command, env=self.environment | environment, text=True)

    def submit(self, folder, *arguments, requeues=0):
        """`folder` gets the job's output, and paces its search."""
        folder.mkdir(exist_ok=True)
        options = ["--parsable", f"--output={folder}/output"]
        environment = {"PACED_FOLDER": str(folder), "DISTBB_REQUEUES": str(requeues)}
        return self.ask("sbatch", *options, *arguments, **environment).strip()

    def facts(self, job, name):
        """One for each job of an array."""
        return re.findall(rf"\b{name}=(\S+)", self.ask("scontrol", "show", "job", job))

    def processes_of_jobs(self):
        script = "grep -lsz ^SLURM_JOB_ID= /proc/[0-9]*/environ || true"
        commands = ([*self.hosts[name].prefix, "bash", "-c", script] for name in NODES)
        return b"".join(subprocess.check_output(each, env=self.environment) for each in commands).split()

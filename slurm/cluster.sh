#!/bin/bash
# A Slurm of three nodes on this one machine, for trying lpscale and for its tests. It lives in one
# folder, listens on loopback only, and needs no root. Debian packages: slurm-wlm munge.
#
#   slurm/cluster.sh start DIR && . DIR/env.sh
#   slurm/cluster.sh stop DIR
#
# controller-down and controller-up stop and start the controller alone.
# Settings: NODES (3), CPUS (the cores of each node, 4), THREADS (of each core, 1), PORT (16817; the
# nodes take the next ones), FORGET (the seconds after which a finished job is purged, 300), and
# EXTRA (further lines of slurm.conf).
set -euo pipefail
PATH=$PATH:/usr/sbin

if [ $# -ne 2 ]; then
	echo "usage: $0 start|stop|controller-down|controller-up DIR" >&2
	exit 2
fi
home=$(realpath -m "$2")
if [[ $home == *[^A-Za-z0-9_./-]* ]]; then
	echo "Slurm's configuration cannot hold the path $home; choose one without spaces or special characters" >&2
	exit 2
fi
nodes=${NODES:-3}
port=${PORT:-16817}
export SLURM_CONF=$home/slurm.conf HWLOC_COMPONENTS=-gl

# within SECONDS COMMAND... waits until the command succeeds.
within() {
	local deadline=$((SECONDS + $1))
	shift
	until "$@"; do
		[ "$SECONDS" -lt "$deadline" ] || return 1
		sleep 0.1
	done
}

# A daemon is ours only while its command line names our folder: process ids are reused.
is_gone() { ! grep -qsaF -- "$home/" "/proc/$1/cmdline"; }

halt() {
	local file pid
	for file; do
		pid=$(cat "$file" 2>/dev/null) || continue
		if [ -n "$pid" ] && ! is_gone "$pid"; then
			kill "$pid"
			within 10 is_gone "$pid" || kill -KILL "$pid"
		fi
	done
}

queue_is_empty() { [ -z "$(squeue --noheader)" ]; }
nodes_are_idle() { [ "$(sinfo --noheader --states=idle --responding --format=%D)" = "$nodes" ]; }

stop() {
	if [ -s "$home/controller.pid" ] && ! is_gone "$(cat "$home/controller.pid")"; then
		# A job would outlive its node's daemon.
		scancel --partition=trial && within 20 queue_is_empty || true
	fi
	halt "$home"/node-*.pid "$home/controller.pid" "$home/munge.pid"
}

configure() {
	cat >"$SLURM_CONF" <<-END
		ClusterName=lpscale
		SlurmUser=$(id -un)
		SlurmdUser=$(id -un)
		AuthInfo=socket=$home/munge.socket
		MailProg=/bin/true

		# Loopback only.
		SlurmctldHost=localhost(127.0.0.1)
		SlurmctldPort=$port
		CommunicationParameters=NoInAddrAny,NoCtldInAddrAny

		StateSaveLocation=$home/state
		SlurmctldPidFile=$home/controller.pid
		SlurmctldLogFile=$home/controller.log
		SlurmdPidFile=$home/node-%n.pid
		SlurmdLogFile=$home/node-%n.log
		SlurmdSpoolDir=$home/%n/spool
		TmpFS=$home/%n/tmp

		# No control groups, and no check of the CPUs that the nodes claim.
		ProctrackType=proctrack/linuxproc
		TaskPlugin=task/none
		SlurmdParameters=config_overrides
		SelectType=select/cons_tres
		SelectTypeParameters=CR_Core

		# Start, end and requeue jobs without a large cluster's delays.
		SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
		KillWait=3
		MinJobAge=${FORGET:-300}
		${EXTRA:-}

		NodeName=node[1-$nodes] NodeAddr=127.0.0.1 NodeHostname=localhost Port=[$((port + 1))-$((port + nodes))] Sockets=1 CoresPerSocket=${CPUS:-4} ThreadsPerCore=${THREADS:-1} RealMemory=4000
		PartitionName=trial Default=YES Nodes=ALL State=UP
	END
	# With the tree fence, Open MPI 4.1 crashes inside MPI_Init in a few launches of a hundred.
	echo PMIxCollFence=ring >"$home/mpi.conf"
	cat >"$home/env.sh" <<-END
		export SLURM_CONF=$SLURM_CONF TMPDIR=$home/tmp HWLOC_COMPONENTS=-gl
		# The nodes have one host name, so their shared-memory files would collide: ranks use TCP, on loopback.
		export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,tcp OMPI_MCA_btl_tcp_if_include=lo OMPI_MCA_oob_tcp_if_include=lo
		# The nodes claim more CPUs than there are, so Open MPI cannot tell that ranks share cores.
		export OMPI_MCA_mpi_yield_when_idle=1
		# MPICH stays on this machine too.
		export HYDRA_IFACE=lo UCX_TLS=self,sm
	END
}

start() {
	if [ -e "$SLURM_CONF" ]; then
		echo "$home already holds a cluster; stop it and remove the folder, or name a new one" >&2
		exit 2
	fi
	umask 022
	mkdir -p "$home"/{state,tmp}
	chmod 755 "$home"
	configure
	trap 'tail -n 5 "$home"/*.log >&2; stop' EXIT
	mungekey --create --keyfile="$home/munge.key"
	munged --origin=127.0.0.1 --socket="$home/munge.socket" --key-file="$home/munge.key" \
		--seed-file="$home/munge.seed" --pid-file="$home/munge.pid" --log-file="$home/munge.log"
	slurmctld -c -f "$SLURM_CONF"
	for ((i = 1; i <= nodes; i++)); do
		mkdir -p "$home/node$i"/{spool,tmp}
		slurmd -N "node$i" -f "$SLURM_CONF"
	done
	within 30 nodes_are_idle
	trap - EXIT
	echo "Slurm is up. To use it: . $home/env.sh"
}

case $1 in
start | stop) "$1" ;;
controller-down) halt "$home/controller.pid" ;;
controller-up)
	slurmctld -f "$SLURM_CONF"
	within 30 scontrol reconfigure # the nodes report back now, not at their next ping
	;;
*)
	echo "unknown action $1; use start, stop, controller-down or controller-up" >&2
	exit 2
	;;
esac

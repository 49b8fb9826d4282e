/*
 * Multi-writer ABD, as reference/abd has it: 3 to 7 servers (N), quorums of N-F, and
 * 2 or 3 clients (C), of which the first W write once and the rest read once.
 *
 * Where the two differ, SPIN has the lighter task. Its links are FIFO, and it judges
 * atomicity by timestamps and not by values. With FORGET it has regspec's hint too:
 * replies to a round that is over are dropped. That reads another process's state, so only
 * without it are the links declared exclusive, for partial-order reduction. That way
 * has three times the states at N=4 F=1 C=2 W=1, so the benchmark sets FORGET.
 */
#define link(c, s) ((c) * N + (s))

/* A version is its counter times C, plus its writer. */
chan request[C * N] = [2] of { byte, byte }; /* round, version */
chan reply[C * N] = [2] of { byte, byte };
byte returned; /* the newest version that an operation has returned */
#ifdef FORGET
byte rounds[C];
#define round rounds[c]
#define awaited(c) (r == rounds[c])
#define serve d_step
#else
#define awaited(c) true
/* The reduction would take a d_step for local, and miss the bug of NO_WRITE_BACK. */
#define serve atomic
#endif

inline answer(c, from, to) {
	from ? r, offer ->
	held = (offer > held -> offer : held);
	if
	:: awaited(c) -> to ! r, (r == 1 -> held : 0)
	:: else
	fi;
	r = 0; offer = 0
}

proctype Server(byte s) {
	byte held, r, offer;
	chan in0 = request[link(0, s)], in1 = request[link(1, s)], in2 = request[link(2 % C, s)];
	chan out0 = reply[link(0, s)], out1 = reply[link(1, s)], out2 = reply[link(2 % C, s)];
#ifndef FORGET
	xr in0, in1, in2; xs out0, out1, out2;
#endif
end:	do
	:: serve { answer(0, in0, out0) }
	:: serve { answer(1, in1, out1) }
#if C > 2
	:: serve { answer(2, in2, out2) }
#endif
	od
}

inline next_round() {
	round++; replies = 0;
	for (i : 0 .. N - 1) {
#ifdef FORGET
		if
		:: nempty(reply[link(c, i)]) -> reply[link(c, i)] ? _, _
		:: empty(reply[link(c, i)])
		fi;
#endif
		if
		:: round < 3 -> request[link(c, i)] ! round, newest
		:: else
		fi
	}
	i = 0
}

inline hear(s) {
	reply[link(c, s)] ? r, held ->
	if
	:: r == round -> replies++; newest = (held > newest -> held : newest)
	:: else
	fi;
	r = 0; held = 0;
	if
	:: replies == N - F && round == 1 ->
		newest = (c < W -> (newest / C + 1) * C + c : newest);
		assert(newest > floor || c >= W && newest == floor);
		floor = 0;
#ifdef NO_WRITE_BACK
		if
		:: c >= W -> returned = (newest > returned -> newest : returned); round++
		:: else
		fi;
#endif
		next_round()
	:: replies == N - F && round == 2 ->
		returned = (newest > returned -> newest : returned);
		newest = 0;
		next_round()
	:: else
	fi
}

proctype Client(byte c) {
	byte replies, newest, floor, r, held, i;
#ifndef FORGET
	byte round;
#endif
	d_step { floor = returned; next_round() }
end:	do
	:: d_step { hear(0) }
	:: d_step { hear(1) }
	:: d_step { hear(2) }
#if N > 3
	:: d_step { hear(3) }
#endif
#if N > 4
	:: d_step { hear(4) }
#endif
#if N > 5
	:: d_step { hear(5) }
#endif
#if N > 6
	:: d_step { hear(6) }
#endif
	od
}

init {
	byte i;
	atomic {
		for (i : 0 .. N - 1) { run Server(i) }
		for (i : 0 .. C - 1) { run Client(i) }
	}
}

(* What g_min and g_sum share: the identity and its reverse in turn, and the distance from the middle. *)

Definition off_centre N v := Z.abs (2 * v - N + 1).

Lemma sigma_off_centre N : 0 <= N -> sigma N (off_centre N) = N * N / 2.
Proof.
  enough (forall n, 0 <= n -> sigma n (off_centre n) = n * n / 2 /\
            sigma (n + 1) (off_centre (n + 1)) = (n + 1) * (n + 1) / 2) as both by apply both.
  apply count_up; [easy|]. intros n ? [IH ?]. split; [easy|].
  rewrite sigma_succ, sigma_first, Z.add_simpl_r by lia.
  rewrite (sigma_eq n _ (off_centre n)), IH by (unfold off_centre; lia). unfold off_centre. halves.
Qed.

Definition zigzag N i c := if i mod 2 =? 0 then c else N - 1 - c.

Lemma zigzag_is_board d N : board d N (zigzag N).
Proof. intros i _. unfold zigzag. destruct (i mod 2 =? 0); [easy | apply reversal]. Qed.

Lemma zigzag_step N c i : step (fun i => zigzag N i c) i = off_centre N c.
Proof. unfold step, zigzag, off_centre. cases; halves. Qed.

Lemma in_turn_step t i : step (fun i => (0 + (t + i)) mod 2) i = 1.
Proof. unfold step. halves. Qed.

Lemma reached_by_turns F p q k : (forall x, (forall i, step x i = 1) -> k <= F x) -> 0 <= q ->
  2 * p <= q * k -> reached_by F p q.
Proof.
  intros HF ? ?. exists 2, (fun t => (0 + t) mod 2).
  split; [easy | split; [now apply (cycle_of 2 (fun t => t))|]].
  enough (2 * k <= windows 2 F (fun t => (0 + t) mod 2)) by nia.
  apply sigma_at_least; [easy|]. intros t _. apply HF, in_turn_step.
Qed.

(* g_max, the longest step of a column. A step joins one of the (d + 1) / 2 even rows to one of the
   d / 2 odd ones. *)

Definition formula (d N : Z) := (let lost m := depths m (N / 2) + depths m ((N + 1) / 2) in
  N * (N - 1) - lost ((d + 1) / 2) - lost (d / 2))%Z.

Definition B (d : Z) := (let w := inject_Z d - 1 in 1 - 1 / w + 1 / (2 * w * w))%Q.

Definition C (d : Z) := (let D := inject_Z d in if Z.even d then (D - 1) / D else 1 - D / (D * D - 1))%Q.

Definition F d x := greatest (step_gaps d x).

Lemma whole d : 2 <= d -> approximates d (F d).
Proof.
  exists 2. split; [easy|]. intros. unfold objective. rewrite steps_of.
  apply close_max; [easy | push; lra | now apply close_steps with offset].
Qed.

Lemma at_least_a_step d x i : 0 <= i < d - 1 -> step x i <= F d x.
Proof. intro. apply (greatest_is _ (some_step d x ltac:(lia))), in_step_gaps. now exists i. Qed.

Lemma is_a_step d x : 2 <= d -> exists i, step x i = F d x /\ 0 <= i < d - 1.
Proof. intro. now apply in_step_gaps, greatest_is, some_step. Qed.

Definition deepest N m := N / 2 / m. (* a and a′ in the manual *)

Definition lost N m := N * deepest N m - m * deepest N m * (deepest N m + 1).

Lemma deepest_is N m : 0 <= N -> 0 < m ->
  0 <= deepest N m <= N /\ 2 * m * deepest N m <= N < 2 * m * (deepest N m + 1).
Proof. intros. unfold deepest. divide N 2. divide (N / 2) m. assert (0 <= N / 2 / m) by nia. nia. Qed.

Lemma formula_is d N : 2 <= d -> 1 <= N -> formula d N = N * (N - 1) - lost N ((d + 1) / 2) - lost N (d / 2).
Proof.
  intros. enough (forall m, 0 < m -> depths m (N / 2) + depths m ((N + 1) / 2) = lost N m) as E.
  { unfold formula. rewrite !E; halves. }
  intros m Hm. destruct (deepest_is N m) as [_ ?]; try lia. apply (Z.mul_reg_l _ _ 2); [easy|].
  rewrite Z.mul_add_distr_l, !(fun n Hn => sigma_depths m Hm n Hn (deepest N m)) by halves.
  assert (N / 2 + (N + 1) / 2 = N) by halves. unfold lost. nia.
Qed.

Lemma sigma_by_parity a b : forall d, 0 <= d ->
  sigma d (fun i => if i mod 2 =? 0 then a else b) = (d + 1) / 2 * a + d / 2 * b.
Proof.
  apply count_up; [easy|]. intros d ? IH. rewrite sigma_succ, IH by easy.
  replace ((d + 1 + 1) / 2) with (d / 2 + 1) by halves.
  cases; [replace ((d + 1) / 2) with (d / 2) by halves | replace ((d + 1) / 2) with (d / 2 + 1) by halves]; lia.
Qed.

Lemma bounded d N : 2 <= d -> 1 <= N -> potentials d N (F d) (formula d N).
Proof.
  intros Hd ?. rewrite formula_is by easy. unfold lost.
  destruct (deepest_is N ((d + 1) / 2)) as [? _], (deepest_is N (d / 2)) as [? _]; try halves.
  set (a := deepest N ((d + 1) / 2)) in *. set (a' := deepest N (d / 2)) in *.
  pose (u i := outside N (if i mod 2 =? 0 then a else a')). exists 1, (N - 1 - a - a'), u. repeat split.
  - intros x _. destruct (is_a_step d x Hd) as (i & <- & ?).
    enough (step x i <= N - 1 - a - a' + (u i (x i) + u (i + 1) (x (i + 1)))).
    { pose proof (sigma_two_terms d (fun i => u i (x i)) i (i + 1) ltac:(unfold u, outside; lia)). lia. }
    unfold u, step, outside. cases; halves.
  - rewrite (sigma_eq d _ (fun i => if i mod 2 =? 0 then a * (a + 1) else a' * (a' + 1))),
      sigma_by_parity; try lia.
    intros. unfold u. cases; now apply sigma_outside.
Qed.

(* Each of the m rows of one parity owns a stretch of columns. There it spends its most extreme
   values, low and high in turn. *)
Definition start N m o := (o * N + m - 1) / m.

Definition depth N m c := (c - start N m (c * m / N)) / 2.

Lemma owner_is N m o c : 0 < N -> 0 < m -> c * m / N = o <-> start N m o <= c < start N m (o + 1).
Proof.
  intros. assert (E : forall o, start N m o <= c <-> o <= c * m / N).
  { intro k. unfold start. divide (k * N + m - 1) m. divide (c * m) N. split; intro.
    - assert (k * N <= c * m) by nia. nia.
    - assert (k * N <= c * m) by nia. nia. }
  pose proof (E o). pose proof (E (o + 1)). lia.
Qed.

Lemma sigma_depth N m : 0 < N -> 0 < m -> sigma N (depth N m) = lost N m.
Proof.
  intros HN Hm. destruct (deepest_is N m) as [? ?]; try lia. unfold lost. set (a := deepest N m) in *.
  enough (forall o, 0 <= o -> sigma (start N m o) (depth N m) = start N m o * a - o * a * (a + 1)) as E.
  { specialize (E m ltac:(lia)). unfold start in E.
    now replace (m * N + m - 1) with (N * m + (m - 1)) in E by lia; rewrite quotient_is in E by lia. }
  apply count_up; [unfold start; rewrite Z.div_small, sigma_0; lia|]. intros o ? IH.
  set (length := start N m (o + 1) - start N m o).
  assert (0 <= start N m o /\ 2 * a <= length <= 2 * (a + 1)).
  { unfold length, start. divide (o * N + m - 1) m. divide ((o + 1) * N + m - 1) m.
    split; [apply Z.div_pos; nia|]. split; apply Z.lt_succ_r, (Z.mul_lt_mono_pos_l m); lia. }
  pose proof (sigma_depths 2 ltac:(lia) length ltac:(lia) a ltac:(lia)) as stretch. unfold depths in stretch.
  replace (start N m (o + 1)) with (start N m o + length) by lia.
  rewrite sigma_split, (sigma_eq length _ (fun t => t / 2)); try lia.
  intros t ?. unfold depth. rewrite (proj2 (owner_is N m o _ HN Hm)), Z.add_simpl_l; lia.
Qed.

Definition inwards N t := if t mod 2 =? 0 then t / 2 else N - 1 - t / 2. (* 0, N - 1, 1, N - 2, ... *)

Definition owning_row N m parity o c := let s := start N m o in
  zigzag N (s + parity) (inwards N ((- s + c) mod N)).

Lemma owning_row_rearranges N m parity o : rearranges N (owning_row N m parity o).
Proof.
  apply (composed N (zigzag N _)); [unfold zigzag; destruct (_ =? 0); [easy | apply reversal]|].
  apply (composed N (inwards N)); [|apply rotation].
  apply by_inverse with (fun v => if 2 * v <? N then 2 * v else 2 * (N - 1 - v) + 1). intros t ?.
  unfold inwards. destruct (Z.ltb_spec (2 * t) N), (Z.eqb_spec (t mod 2) 0); cases; halves.
Qed.

Lemma owned_entry N m parity c : 0 < m -> 0 <= c < N ->
  owning_row N m parity (c * m / N) c = zigzag N (c + parity) (depth N m c).
Proof.
  intros Hm ?. pose proof (proj1 (owner_is N m _ c ltac:(lia) Hm) eq_refl).
  assert (0 <= c * m / N) by (apply Z.div_pos; nia).
  assert (0 <= start N m (c * m / N)) by (apply Z.div_pos; nia).
  unfold owning_row, depth. set (s := start N m (c * m / N)) in *. rewrite (Z.mod_small _ N) by lia.
  unfold zigzag, inwards. clearbody s. clear. cases; halves.
Qed.

Lemma reached d N : 2 <= d -> 1 <= N -> attained d N (F d) (formula d N).
Proof.
  intros. rewrite formula_is by easy. set (m := (d + 1) / 2). set (m' := d / 2).
  assert (0 < m' <= m /\ m <= m' + 1 /\ m + m' = d) by (unfold m, m'; halves). clearbody m m'.
  pose (b i c := owning_row N (if i mod 2 =? 0 then m else m') (i mod 2) (i / 2) c).
  exists b. split; [intros i _; apply owning_row_rearranges|].
  rewrite <- !sigma_depth, <- sigma_const, <- !sigma_sub by lia. apply sigma_le. intros c Hc.
  pose proof (owned_entry N m 0 c ltac:(lia) Hc) as even. pose proof (owned_entry N m' 1 c ltac:(lia) Hc) as odd.
  divide (c * m) N. divide (c * m') N. set (o := c * m / N) in *. set (o' := c * m' / N) in *.
  assert (c * m' <= c * m <= c * m' + c) by nia. assert (0 <= c * m' /\ c * m' < N * m' /\ c * m < N * m) by nia.
  assert (0 <= o') by nia. assert (o' < m') by nia. assert (o < m) by nia.
  assert (o' <= o) by nia. assert (o <= o' + 1) by nia.
  assert (gap : N - 1 - depth N m c - depth N m' c <= Z.abs (b (o * 2 + 0) c - b (o' * 2 + 1) c)).
  { unfold b. rewrite !quotient_is, !remainder_is by lia. cbn [Z.eqb]. rewrite even, odd.
    unfold zigzag. clear. cases; halves. }
  rewrite gap, <- (at_least_a_step d _ (o + o')) by lia. unfold step.
  assert (o = o' \/ o = o' + 1) as [-> | ->] by lia; [|rewrite <- Z.abs_opp, Z.opp_sub_distr, Z.add_opp_l];
    apply Z.eq_le_incl; do 3 f_equal; lia.
Qed.

Theorem maximum d N : (2 <= d)%nat -> 1 <= N -> Any.maximum_is d N (inject_Z (formula (Z.of_nat d) N)).
Proof. intros. apply maximum_by with (F (Z.of_nat d)); [| | apply whole | apply reached | apply bounded]; lia. Qed.

Ltac evaluate := rewrite formula_is by lia; vm_compute; reflexivity.

Lemma growth d : 2 <= d -> let m := (d + 1) / 2 in let m' := d / 2 in
  grows_like (formula d) (4 * m * m' - m - m') (4 * m * m').
Proof.
  intros. assert (0 < m /\ 0 < m') as [Hm Hm'] by (unfold m, m'; halves). exists (8 * m * m'). intros N ?.
  assert (each : forall k, 0 < k -> 0 <= N * N - 4 * k * lost N k <= 2 * k * N).
  { intros k ?. destruct (deepest_is N k) as [? ?]; try lia. unfold lost. set (a := deepest N k) in *.
    pose (r := N - 2 * k * a). replace (N * N - _) with (r * r + 2 * k * (N - r)) by (unfold r; ring).
    assert (0 <= r < 2 * k /\ r <= N) by (unfold r; nia). clearbody r. nia. }
  rewrite formula_is by easy. fold m m'. pose proof (each m Hm) as E. pose proof (each m' Hm') as E'.
  replace (4 * m * m' * _ - _) with
    (m' * (N * N - 4 * m * lost N m) + m * (N * N - 4 * m' * lost N m') - 4 * m * m' * N) by ring.
  revert E E'. generalize (N * N - 4 * m * lost N m) (N * N - 4 * m' * lost N m'). intros x y ? ?.
  assert (0 <= m' * x <= m' * (2 * m * N)) by nia. assert (0 <= m * y <= m * (2 * m' * N)) by nia. lia.
Qed.

Lemma C_is d : 2 <= d -> let m := (d + 1) / 2 in let m' := d / 2 in
  is_ratio (C d) (4 * m * m' - m - m') (4 * m * m').
Proof.
  intros ?. unfold C. cbv zeta. pose proof (Zmod_even d). set (k := d / 2).
  assert (Hk : 1 <= k) by (unfold k; halves).
  in_Q (1 <= k). destruct (Z.even d).
  - replace ((d + 1) / 2) with k by (unfold k; halves). replace d with (2 * k) by (unfold k; halves).
    split; [nia | push; field; lra].
  - replace ((d + 1) / 2) with (k + 1) by (unfold k; halves). replace d with (2 * k + 1) by (unfold k; halves).
    split; [nia | push; field; nra].
Qed.

(* The upper bound on B. Each window is paid by a longest step of its own, in order. *)
Lemma last_with (P : Z -> Prop) n : (forall t, P t \/ ~ P t) -> forall k, 0 <= k ->
  exists n', n <= n' <= n + k /\ (n' = n \/ P (n' - 1)) /\ forall t, n' <= t < n + k -> ~ P t.
Proof.
  intro decided. apply count_up; [exists n; repeat split; lia || auto|]. intros k ? (n' & ? & ? & none).
  destruct (decided (n + k)).
  - exists (n + k + 1). rewrite Z.add_simpl_r. repeat split; lia || auto.
  - exists n'. repeat split; try lia; auto. intros t ?.
    destruct (Z.eq_dec t (n + k)); [congruence | apply none; lia].
Qed.

(* Every window from n on has a longest step at s or later. *)
Definition waiting w (v : Z -> Z) n s := forall t, n <= t ->
  exists j, s <= j /\ t <= j < t + w /\ F (w + 1) (fun i => v (t + i)) <= step v j.

Lemma step_of_window (v : Z -> Z) t i : step (fun i => v (t + i)) i = step v (t + i).
Proof. unfold step. now rewrite Z.add_assoc. Qed.

Lemma payment w v n s : n <= s -> waiting w v n s -> exists n', n <= n' <= s + 1 /\ waiting w v n' (s + 1) /\
  forall t, n <= t < n' -> F (w + 1) (fun i => v (t + i)) <= step v s.
Proof.
  intros ? waits. destruct (last_with (fun t => F (w + 1) (fun i => v (t + i)) <= step v s) n
    ltac:(intro; cbv beta; lia) (s + 1 - n) ltac:(lia)) as (n' & ? & last & later).
  exists n'. repeat split; try lia.
  - intros t ?. destruct (waits t ltac:(lia)) as (j & ? & ? & ?). exists j. specialize (later t).
    destruct (Z.eq_dec j s) as [-> | ?]; lia.
  - intros t ?. destruct (waits t ltac:(lia)) as (j & ? & ? & ?).
    pose proof (at_least_a_step (w + 1) (fun i => v (n' - 1 + i)) (j - (n' - 1)) ltac:(lia)) as E.
    rewrite step_of_window, Zplus_minus in E. lia.
Qed.

(* On the grid N = 2 w² k, the zones of the manual end at a = w k, b = 2 (w - 1) k and a + b. *)
Definition zone_potential N w k v :=
  outside N (w * k) v + (w - 1) * outside N (2 * (w - 1) * k) v + outside N (w * k + 2 * (w - 1) * k) v.

Definition gain w load := if load =? 0 then 0 else if load =? w + 1 then 2 else w.

Lemma by_load N w k v load : 1 <= w -> 0 <= k -> 0 <= load <= w + 1 ->
  2 * (w - 1) * k * load + k * gain w load <= load * Z.min v (N - 1 - v) + zone_potential N w k v.
Proof.
  intros. set (t := Z.min _ _).
  assert (out : forall a, 0 <= outside N a v /\ a - t <= outside N a v) by (unfold outside; lia).
  unfold zone_potential, gain. set (b := 2 * (w - 1) * k).
  pose proof (out (w * k)). pose proof (out (w * k + b)). destruct (out b).
  assert (some : forall j, 0 <= j <= w - 1 -> j * (b - t) <= (w - 1) * outside N b v) by (intros; nia).
  cases; [specialize (some 0) | specialize (some (w - 1)) | specialize (some (load - 1))]; subst; try lia.
Qed.

(* What the runs of paying steps have saved, after a step that paid some windows and left a backlog. *)
Definition saved w backlog paid := if paid =? 0 then -2 * backlog else - w.

Lemma all_payments N w k v : 1 <= w -> 0 <= k -> (forall t, 0 <= v t < N) -> forall s, 0 <= s ->
  let b := 2 * (w - 1) * k in exists n paid, 0 <= n <= s /\ waiting w v n s /\ 0 <= paid <= w - (s - n) /\
  windows n (F (w + 1)) v + paid * (Z.min (v s) (N - 1 - v s) - b) + k * saved w (s - n) paid <=
  n * (N - 1 - 2 * b) - 2 * k * s + sigma s (fun t => zone_potential N w k (v t)).
Proof.
  intros Hw Hk within. cbv zeta. apply count_up.
  - exists 0, 0. unfold windows. rewrite !sigma_0. repeat split; try (cbn; lia). intros t ?.
    destruct (is_a_step (w + 1) (fun i => v (t + i))) as (i & <- & ?); [lia|].
    exists (t + i). rewrite step_of_window. lia.
  - intros s ? (n & paid & ? & waits & ? & IH).
    destruct (payment w v n s) as (n' & ? & waits' & pays); [lia | easy|].
    assert (s - n < w /\ s + 1 - n' < w) as [? ?].
    { destruct (waits n) as (? & ?), (waits' n') as (? & ?); lia. }
    exists n', (n' - n). repeat split; try lia; auto. rewrite sigma_succ by easy.
    assert (windows n' (F (w + 1)) v <= windows n (F (w + 1)) v +
            (n' - n) * (N - 1 - Z.min (v s) (N - 1 - v s) - Z.min (v (s + 1)) (N - 1 - v (s + 1)))) as paying.
    { unfold windows. rewrite <- (Zplus_minus n n') at 1. rewrite sigma_split by lia.
      apply Z.add_le_mono_l, sigma_at_most; [lia|]. intros. rewrite pays by lia. unfold step. lia. }
    pose proof (by_load N w k (v s) (paid + (n' - n)) Hw Hk ltac:(lia)) as loaded.
    assert (E : saved w (s + 1 - n') (n' - n) - saved w (s - n) paid <= gain w (paid + (n' - n)) - 2).
    { clear IH paying loaded pays. unfold saved, gain. cases; try lia. }
    apply (Z.mul_le_mono_nonneg_l _ _ k Hk) in E. revert IH paying loaded E.
    generalize (Z.min (v s) (N - 1 - v s)) (Z.min (v (s + 1)) (N - 1 - v (s + 1))). clear. lia.
Qed.

Lemma words_are_bounded w : 1 <= w -> bounded_by (w + 1) (F (w + 1)) (2 * w * w - 2 * w + 1) (2 * w * w).
Proof.
  intro Hw. exists 0. intros k ?. pose (N := 2 * w * w * k). pose (b := 2 * (w - 1) * k).
  assert (0 <= w * k /\ 0 <= b /\ k <= w * k) by nia. assert (0 <= (w - 1) * (w - 1) * k) by nia.
  assert (w * k + b <= N /\ 2 * b < N) by (unfold N, b; nia).
  pose (u := zone_potential N w k). pose (level := N - 1 - 2 * b - 2 * k).
  exists N, (N * level + sigma N u). split; [lia | split].
  - exists 1, level, (fun i v => Z.b2z (w =? i) * u v). repeat split.
    + intros v within. exists (w * level + sigma w (fun t => u (v t)) + w * b + 2 * w * k). intros T ?.
      destruct (all_payments N w k v Hw ltac:(lia) within (w + T) ltac:(lia)) as (n & paid & ? & _ & ? & total).
      fold b u in total. rewrite sigma_split in total by lia. unfold windows at 2.
      rewrite sigma_add, sigma_const, (sigma_eq T _ (fun t => u (v (w + t)))); try easy.
      2: { intros t _. rewrite (sigma_point _ w (fun i => u (v (t + i)))), Z.add_comm; lia. }
      assert (windows T (F (w + 1)) v <= windows n (F (w + 1)) v).
      { unfold windows. rewrite <- (Zplus_minus T n), sigma_split, <- Z.le_sub_le_add_l, Z.sub_diag by lia.
        apply sigma_nonneg. intros. rewrite <- (at_least_a_step _ _ 0); unfold step; lia. }
      specialize (within (w + T)). set (t := Z.min _ _) in total. assert (0 <= t) by lia. clearbody t.
      assert (- w * b <= paid * (t - b)) by nia.
      assert (k * (-2 * w) <= k * saved w (w + T - n) paid)
        by (apply Z.mul_le_mono_nonneg_l; unfold saved; cases; lia).
      assert (n * (N - 1 - 2 * b) <= (w + T) * (N - 1 - 2 * b)) by (apply Z.mul_le_mono_nonneg_r; lia).
      unfold level. lia.
    + erewrite sigma_eq by (intros; apply sigma_mul). rewrite sigma_point; lia.
  - unfold u, zone_potential. fold b. rewrite !sigma_add, sigma_mul, !sigma_outside by lia.
    apply Z.eq_le_incl. unfold level, N, b. ring.
Qed.

(* The lower bound on B, on the grid n = 2 w². The cycle runs through w long blocks H₃ L₁ H₁ L₃ F,
   and then w - 2 short ones L₂ H₂ F. *)
Definition filler w block r := 3 * w - 2 + (block * (w - 2) + r).

Definition long_block w j r := let top := 2 * w * w - 1 in let b := 2 * (w - 1) in
  if r =? 0 then top - (b + j) else if r =? 1 then j else
  if r =? 2 then top - j else if r =? 3 then b + j else filler w j (r - 4).

Definition short_block w j r :=
  if r =? 0 then w + j else if r =? 1 then 2 * w * w - 1 - (w + j) else filler w (w + j) (r - 2).

Definition blocks w t := let s := t - w * (w + 2) in
  if s <? 0 then long_block w (t / (w + 2)) (t mod (w + 2)) else short_block w (s / w) (s mod w).

Lemma in_long w j r : 0 <= j < w -> 0 <= r < w + 2 ->
  0 <= j * (w + 2) + r < w * (w + 2) /\ blocks w (j * (w + 2) + r) = long_block w j r.
Proof.
  intros. assert (0 <= j * (w + 2) + r < w * (w + 2)) by nia. unfold blocks.
  rewrite quotient_is, remainder_is by easy. cases; lia.
Qed.

Lemma in_short w j r : 0 <= j < w - 2 -> 0 <= r < w ->
  0 <= w * (w + 2) + (j * w + r) < 2 * w * w /\ blocks w (w * (w + 2) + (j * w + r)) = short_block w j r.
Proof.
  intros. assert (0 <= j * w + r < (w - 2) * w) by nia. unfold blocks.
  rewrite Z.add_simpl_l, (quotient_is j w), (remainder_is j w) by easy. cases; nia.
Qed.

Lemma blocks_rearrange w : 2 <= w -> rearranges (2 * w * w) (blocks w).
Proof.
  intro. apply by_permutation, onto_is_permutation. intros v ?. set (goal := exists t, _).
  assert (long : forall j r, 0 <= j < w -> 0 <= r < w + 2 -> long_block w j r = v -> goal).
  { intros j r Hj Hr ?. destruct (in_long w j r Hj Hr). exists (j * (w + 2) + r). nia. }
  assert (short : forall j r, 0 <= j < w - 2 -> 0 <= r < w -> short_block w j r = v -> goal).
  { intros j r Hj Hr ?. destruct (in_short w j r Hj Hr). exists (w * (w + 2) + (j * w + r)). lia. }
  clearbody goal. unfold long_block, short_block in *. set (v' := 2 * w * w - 1 - v).
  destruct (Z_lt_le_dec v w); [apply (long v 1); cbn [Z.eqb Pos.eqb]; lia|].
  destruct (Z_lt_le_dec v' w); [apply (long v' 2); cbn [Z.eqb Pos.eqb]; lia|].
  destruct (Z_lt_le_dec v (2 * (w - 1))); [apply (short (v - w) 0); cbn [Z.eqb Pos.eqb]; lia|].
  destruct (Z_lt_le_dec v' (2 * (w - 1))); [apply (short (v' - w) 1); cbn [Z.eqb Pos.eqb]; lia|].
  destruct (Z_lt_le_dec v (3 * w - 2)); [apply (long (v - 2 * (w - 1)) 3); cbn [Z.eqb Pos.eqb]; lia|].
  destruct (Z_lt_le_dec v' (3 * w - 2)); [apply (long (v' - 2 * (w - 1)) 0); cbn [Z.eqb Pos.eqb]; lia|].
  set (f := v - (3 * w - 2)). assert (0 <= f < (2 * w - 2) * (w - 2)) by lia. assert (2 < w) by nia.
  divide f (w - 2). assert (0 <= f / (w - 2) < 2 * w - 2) by nia. unfold filler in *.
  destruct (Z_lt_le_dec (f / (w - 2)) w);
    [apply (long (f / (w - 2)) (f mod (w - 2) + 4)) | apply (short (f / (w - 2) - w) (f mod (w - 2) + 2))];
    clear long short; cases; lia.
Qed.

Lemma sigma_falling x y : forall n, 0 <= n -> sigma n (fun j => x - 2 * y * j) = n * x - y * n * (n - 1).
Proof. apply count_up; intros; rewrite ?sigma_0, ?sigma_succ; lia. Qed.

(* Window t ends with the step from place t, so each block's windows can use its own steps. *)
Lemma cycle_reaches w : 1 <= w -> reached_by (F (w + 1)) (2 * w * w - 2 * w + 1) (2 * w * w).
Proof.
  intro. destruct (Z.eq_dec w 1) as [-> | longer].
  { apply reached_by_turns with 1; try easy. intros x Hx. rewrite <- (Hx 0) at 1. now apply at_least_a_step. }
  set (n := 2 * w * w). assert (w * (w + 2) <= n /\ 0 < n) as [? Hn] by nia.
  pose (v t := blocks w ((1 - w + t) mod n)). exists n, v.
  split; [easy | split; [apply cycle_of, blocks_rearrange; lia|]].
  assert (uses : forall t s, 0 <= s < n - 1 -> t - w < s <= t ->
                 Z.abs (blocks w s - blocks w (s + 1)) <= F (w + 1) (fun i => v (t + i))).
  { intros. rewrite <- (at_least_a_step _ _ (s - t + w - 1)) by lia. unfold step, v.
    rewrite !Z.mod_small by lia. apply Z.eq_le_incl. do 3 f_equal; lia. }
  enough (n * n - 4 * w * w * w + n <= windows n (F (w + 1)) v) as E.
  { apply (Z.mul_le_mono_nonneg_l _ _ n) in E; [|lia]. rewrite <- E. unfold n. lia. }
  transitivity (sigma w (fun j => (w + 2) * (n - 1) - 4 * (w - 1) - 2 * (w + 2) * j) +
                sigma (w - 2) (fun j => w * (n - 1 - 2 * w) - 2 * w * j)).
  { rewrite !sigma_falling by lia. unfold n. lia. }
  unfold windows. replace (sigma n) with (sigma (w * (w + 2) + (w - 2) * w)) by (f_equal; lia).
  rewrite (sigma_split (w * (w + 2))), !sigma_blocks by nia. apply Z.add_le_mono; apply sigma_le; intros j Hj.
  - transitivity (sigma (w + 2) (fun r => n - 1 - 2 * j - 2 * (w - 1) * (Z.b2z (0 =? r) + Z.b2z (w + 1 =? r)))).
    { rewrite sigma_sub, sigma_mul, sigma_add, !sigma_once, sigma_const; lia. }
    apply sigma_le. intros r ?.
    assert (by_step : forall s, 0 <= s <= 2 -> r - w < s <= r ->
              Z.abs (long_block w j s - long_block w j (s + 1)) <= F (w + 1) (fun i => v (j * (w + 2) + r + i))).
    { intros. destruct (in_long w j s Hj ltac:(lia)) as [? <-], (in_long w j (s + 1) Hj ltac:(lia)) as [? <-].
      rewrite Z.add_assoc. apply uses; lia. }
    cases; [lia | rewrite <- (by_step 0) | rewrite <- (by_step 2) | rewrite <- (by_step 1)];
      clear uses by_step; try lia; unfold long_block; cbn [Z.eqb Pos.eqb Z.add Pos.add Pos.succ]; lia.
  - transitivity (w * (n - 1 - 2 * (w + j))); [lia|]. apply sigma_at_least; [lia|]. intros r ?.
    destruct (in_short w j 0) as [? low], (in_short w j 1) as [? high]; try lia.
    rewrite <- (uses _ (w * (w + 2) + (j * w + 0))) by lia.
    replace (w * (w + 2) + (j * w + 0) + 1) with (w * (w + 2) + (j * w + 1)) by lia.
    rewrite low, high. unfold short_block. cbn [Z.eqb Pos.eqb]. lia.
Qed.

Theorem limits d : (2 <= d)%nat -> limits_are d (B (Z.of_nat d)) (C (Z.of_nat d)).
Proof.
  intro Hd. set (D := Z.of_nat d). assert (HD : 2 <= D) by lia. in_Q (2 <= D).
  pose proof (words_are_bounded (D - 1) ltac:(lia)) as upper.
  pose proof (cycle_reaches (D - 1) ltac:(lia)) as lower.
  rewrite Z.sub_add in upper, lower.
  refine (limits_by d (F D) (formula D) _ _ _ _ _ _ (whole D HD) _ _ upper lower (C_is D HD) (growth D HD)).
  - intros. now apply maximum.
  - split; [nia | unfold B; push; field; lra].
Qed.

Theorem strictly d : 4 <= d -> (B d < C d)%Q.
Proof.
  intro. unfold B, C. cbv zeta. in_Q (4 <= d). set (D := inject_Z d) in *.
  apply Qlt_minus_iff. destruct (Z.even d).
  - apply Qlt_le_trans with ((D - 2) / (2 * D * (D - 1) * (D - 1)))%Q.
    + apply Qlt_shift_div_l; [repeat apply Qmult_lt_0_compat|]; lra.
    + apply Qle_lteq. right. field. lra.
  - apply Qlt_le_trans with ((D - 3) / (2 * (D + 1) * (D - 1) * (D - 1)))%Q.
    + apply Qlt_shift_div_l; [repeat apply Qmult_lt_0_compat|]; lra.
    + apply Qle_lteq. right. field. repeat split; nra.
Qed.

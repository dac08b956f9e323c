(* Lemma 2, by König's theorem: if a board holds each value d times, its columns can be reordered
   so that each row holds each value once. Two rows at a time are made even, by orienting the graph
   that has an edge for their two entries in each column. *)

Definition flow a b v := Z.b2z (a =? v) - Z.b2z (b =? v). (* out of v, along the edge from a to b *)

Definition sign (reversed : bool) := if reversed then -1 else 1.

Lemma joined_edges a b a' b' : a = a' \/ a = b' \/ b = a' \/ b = b' ->
  exists reversed p q, forall v, flow a b v + sign reversed * flow a' b' v = flow p q v.
Proof.
  intros [<- | [<- | [<- | <-]]];
    [exists true, b', b | exists false, a', b | exists false, a, b' | exists true, a, a'];
    unfold flow, sign; lia.
Qed.

(* The last edge is joined to one that it touches. If there is none, it may point either way. *)
Lemma even_orientation : forall n, 0 <= n -> forall p q, exists reversed,
  forall v, -1 <= sigma n (fun c => sign (reversed c) * flow (p c) (q c) v) <= 1.
Proof.
  refine (count_up _ _ _); [exists (fun _ => true); intro; rewrite sigma_0; lia|].
  intros n Hn IH p q.
  destruct (search (fun c => p c = p n \/ p c = q n \/ q c = p n \/ q c = q n) ltac:(intro; cbv beta; lia) n Hn)
    as [(k & Hk & touches) | none].
  - apply joined_edges in touches as (turned & a & b & E).
    destruct (IH (fun c => if c =? k then a else p c) (fun c => if c =? k then b else q c)) as (s & even).
    exists (fun c => if c =? n then xorb (s k) turned else s c). intro v. specialize (even v).
    rewrite sigma_succ, Z.eqb_refl by easy.
    rewrite <- (sigma_point n k (fun _ => sign (xorb (s k) turned) * flow (p n) (q n) v) Hk), <- sigma_add.
    erewrite sigma_eq; [exact even|]. intros c ?. cbv beta. cases; try lia. subst c.
    rewrite <- E. destruct (s k), turned; cbn [xorb negb sign]; lia.
  - destruct (IH p q) as (s & even). exists s. intro v. rewrite sigma_succ by easy.
    assert (v = p n \/ v = q n \/ flow (p n) (q n) v = 0) as ends by (unfold flow; cases; lia).
    apply or_assoc in ends as [ends | ->]; [|specialize (even v); lia].
    rewrite (sigma_eq _ _ (fun _ => 0)), sigma_const by
      (easy || (intros c Hc; specialize (none c Hc); unfold flow; cases; lia)).
    unfold flow, sign. destruct (s n); cases; lia.
Qed.

(* b i c is the entry in row i and column c. *)
Definition holds_each_d_times d N (b : Z -> Z -> Z) :=
  forall u, sigma N (fun c => sigma d (fun i => u (b i c))) = d * sigma N u.

Definition times N (b : Z -> Z -> Z) i v := sigma N (fun c => Z.b2z (b i c =? v)).

Definition surplus N b i := sigma N (fun v => Z.max 0 (times N b i v - 1)).

Lemma times_nonneg N b i v : 0 <= times N b i v.
Proof. apply sigma_nonneg. intros. cases; lia. Qed.

Lemma times_in_all d N b v : holds_each_d_times d N b -> 0 <= v < N ->
  sigma d (fun i => times N b i v) = d.
Proof.
  intros H Hv. unfold times. rewrite sigma_swap, (H (fun t => Z.b2z (t =? v))).
  rewrite (sigma_eq _ _ (fun t => Z.b2z (v =? t))), sigma_once; [lia | easy | intros; cases; lia].
Qed.

Lemma two_rows_evened d N b i j v : 0 <= i < d -> 0 <= j < d -> 0 <= v < N ->
  2 <= times N b i v -> times N b j v = 0 ->
  exists s : Z -> bool, sigma d (surplus N (fun k c => b (if s c then swapped i j k else k) c))
    < sigma d (surplus N b).
Proof.
  intros Hi Hj Hv many none. assert (ne : i <> j) by (intros ->; lia).
  destruct (even_orientation N ltac:(lia) (b i) (b j)) as (s & even). exists s.
  set (b' := fun k c => b (if s c then swapped i j k else k) c).
  assert (pair : forall v, times N b' i v + times N b' j v = times N b i v + times N b j v /\
                           -1 <= times N b' i v - times N b' j v <= 1).
  { intro t. unfold times, b', swapped. rewrite <- !sigma_add, <- sigma_sub, !Z.eqb_refl.
    destruct (Z.eqb_spec j i); [lia|]. split; [|erewrite sigma_eq; [exact (even t)|]];
      [apply sigma_eq|]; intros c _; unfold sign, flow; destruct (s c); lia. }
  assert (surplus N b' i + surplus N b' j < surplus N b i + surplus N b j).
  { unfold surplus. rewrite <- !sigma_add.
    apply sigma_lt with v; [intros t _; specialize (pair t) | easy | specialize (pair v)]; lia. }
  enough (sigma d (surplus N b') - surplus N b' i - surplus N b' j =
          sigma d (surplus N b) - surplus N b i - surplus N b j) by lia.
  apply sigma_but_two; auto. intros k ? ?. apply sigma_eq. intros. do 2 f_equal.
  apply sigma_eq. intros c _. unfold b', swapped.
  destruct (s c), (Z.eqb_spec k i), (Z.eqb_spec k j); easy.
Qed.

Lemma entries_in_range d N b i c : holds_each_d_times d N b -> 0 <= i < d -> 0 <= c < N ->
  0 <= b i c < N.
Proof.
  intros H Hi Hc. pose (off v := 1 - Z.b2z ((0 <=? v) && (v <? N))).
  assert (nonneg : forall v, 0 <= off v) by (intro; unfold off; cases; lia).
  assert (off (b i c) <= d * (N * 0)) as E; [|revert E; unfold off; cases; lia].
  rewrite (sigma_term d (fun i => off (b i c)) i) by auto.
  rewrite (sigma_term N (fun c => sigma d (fun i => off (b i c))) c), H by auto using sigma_nonneg.
  apply Z.mul_le_mono_nonneg_l, sigma_at_most; [lia | lia | intros; unfold off; cases; lia].
Qed.

Lemma rows_are_done_or_improve d N b : 0 <= d -> 0 <= N -> holds_each_d_times d N b ->
  (forall i, 0 <= i < d -> rearranges N (b i)) \/
  exists i j v, 0 <= i < d /\ 0 <= j < d /\ 0 <= v < N /\ 2 <= times N b i v /\ times N b j v = 0.
Proof.
  intros Hd HN H.
  assert (decided : forall i, (exists v, 0 <= v < N /\ 2 <= times N b i v) \/
                            ~ (exists v, 0 <= v < N /\ 2 <= times N b i v)).
  { intro i. destruct (search (fun v => 2 <= times N b i v) ltac:(intro; cbv beta; lia) N HN); firstorder. }
  destruct (search _ decided d Hd) as [(i & Hi & v & Hv & many) | none].
  - right. destruct (sigma_witness d (fun j => times N b j v) (fun j => 1 + Z.b2z (i =? j)))
      as (j & Hj & few); [rewrite times_in_all, sigma_add, sigma_const, sigma_once; easy || lia|].
    exists i, j, v. pose proof (times_nonneg N b j v). revert few. cases; subst; lia.
  - left. intros i Hi. apply by_counting; [intros; now apply entries_in_range with d|].
    intros v Hv. fold (times N b i v).
    assert (few : forall j, 0 <= j < d -> times N b j v <= 1).
    { intros j Hj. apply Z.nlt_ge. intro. apply (none j Hj). exists v. lia. }
    pose proof (sigma_lt d _ _ i few Hi) as E. rewrite times_in_all, sigma_const in E by easy.
    specialize (few i Hi). lia.
Qed.

Theorem koenig d N b : 0 <= d -> 0 <= N -> holds_each_d_times d N b ->
  exists p : Z -> Z -> Z, (forall c, rearranges d (p c)) /\
  forall i, 0 <= i < d -> rearranges N (fun c => b (p c i) c).
Proof.
  intros Hd HN H. pose (board (p : Z -> Z -> Z) i c := b (p c i) c).
  apply (descent _ (fun p => sigma d (surplus N (board p)))) with (a := fun _ i => i); [|easy].
  intros p Hp.
  destruct (rows_are_done_or_improve d N (board p) Hd HN) as [done | (i & j & v & ? & ? & ? & ? & ?)].
  - intro u. rewrite <- H. apply sigma_eq. intros c _. apply (Hp c (fun i => u (b i c))).
  - now left.
  - right. destruct (two_rows_evened d N (board p) i j v) as (s & less); auto.
    exists (fun c k => p c (if s c then swapped i j k else k)). repeat split; [| |exact less].
    + intro c. destruct (s c); [apply composed, transposition|]; auto.
    + do 2 (apply sigma_nonneg; intros). lia.
Qed.

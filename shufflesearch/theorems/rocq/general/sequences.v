(* Uniformly distributed sequences: how they round to words, and how a cycle spreads into one. *)

Definition under y a := if Qle_bool a y then 0 else 1.

Lemma under_is y a : (y < a)%Q /\ under y a = 1 \/ (a <= y)%Q /\ under y a = 0.
Proof.
  unfold under. pose proof (Qle_bool_iff a y) as E. destruct (Qle_bool a y); [right; tauto | left].
  split; [apply Qnot_le_lt; intuition discriminate | easy].
Qed.

(* The share of the terms below p / q tends to p / q. *)
Definition has_shares (x : Z -> Q) := forall p q, 0 <= p <= Zpos q ->
  vanishes (fun t => Zpos q * under (x t) (p # q) - p).

Lemma in_interval y a b : (a <= b)%Q ->
  (is_at_least y a * is_less y b == inject_Z (under y b - under y a))%Q.
Proof.
  intro. generalize (under_is y a) (under_is y b). unfold is_at_least, is_less, under.
  destruct (Qle_bool a y), (Qle_bool b y); try reflexivity. intros [[] | []] [[] | []]; (lia || lra).
Qed.

Lemma shares_of x : uniformly_distributed x -> has_shares x.
Proof.
  intros [within uniform] p q ?. destruct (Z.eq_dec p 0) as [-> | ?].
  - apply vanishes_zero. intros t Ht. specialize (within t Ht). assert (0 # q == 0)%Q by easy.
    destruct (under_is (x t) (0 # q)) as [[] | []]; [lra | lia].
  - assert (0 < p # q <= 1)%Q by (unfold Qlt, Qle; simpl; lia).
    eapply vanishes_iff; [| |apply (uniform 0%Q (p # q)); lra].
    + split; [easy|]. unfold Qeq. simpl. lia.
    + intros t Ht. cbv beta. rewrite in_interval by lra. specialize (within t Ht).
      destruct (under_is (x t) 0) as [[] | [_ ->]]; [lra | now rewrite Z.sub_0_r].
Qed.

Lemma by_shares x : (forall t, 0 <= t -> (0 <= x t <= 1)%Q) -> has_shares x -> uniformly_distributed x.
Proof.
  intros within shares. split; [easy|]. intros [p q] [p' q'] Ha ? Hb.
  assert (Ha' : (p # q <= 1)%Q) by lra. assert (Hb' : (0 <= p' # q')%Q) by lra.
  unfold Qle in Ha, Hb, Ha', Hb'. simpl in Ha, Hb, Ha', Hb'.
  apply (vanishes_iff _ (fun t => under (x t) (p' # q') - under (x t) (p # q)) _
                      (p' * Zpos q - p * Zpos q') (Zpos q * Zpos q')).
  - split; [easy|]. unfold Qeq. simpl. lia.
  - intros. apply in_interval. lra.
  - eapply (vanishes_with (Zpos q) (- Zpos q')); [apply (shares p' q') | apply (shares p q) | intros]; lia.
Qed.

Theorem constants_are_not_uniform k : ~ uniformly_distributed (fun _ => k).
Proof.
  intro H. destruct (shares_of _ H 1 2%positive ltac:(lia) 2 ltac:(lia)) as (a & Ha).
  specialize (Ha (Z.max 1 a) ltac:(lia)). rewrite sigma_const in Ha by lia.
  destruct (under_is k (1 # 2)) as [[_ E] | [_ E]]; rewrite E in Ha; lia.
Qed.

Lemma ramps_is r j : 0 <= j <= 2 * r -> (ramps (r * r + j) == j # Z.to_pos (2 * r + 1))%Q.
Proof.
  intro. unfold ramps. rewrite (Z.sqrt_unique (r * r + j) r), Z.add_simpl_l, Qmake_Qdiv by lia.
  now rewrite Z2Pos.id by lia.
Qed.

Lemma ramps_within t : 0 <= t -> (0 <= ramps t < 1)%Q.
Proof.
  intro Ht. pose proof (Z.sqrt_spec t Ht) as E. cbv zeta in E. set (r := Z.sqrt t) in *.
  replace t with (r * r + (t - r * r)) by lia. rewrite ramps_is by lia. unfold Qle, Qlt. cbn [Qnum Qden]. lia.
Qed.

(* Each round is off by less than one term, and the first T terms make about √T rounds. *)
Lemma shares_of_ramps : has_shares ramps.
Proof.
  intros p q ? m ?. set (g := fun t => _ - p).
  assert (small : forall t, Z.abs (g t) <= Zpos q).
  { intro t. unfold g. destruct (under_is (ramps t) (p # q)) as [[_ ->] | [_ ->]]; lia. }
  assert (rounds : forall r, 0 <= r -> 0 <= sigma (r * r) g <= r * Zpos q).
  { apply count_up; [easy|]. intros r ? ?. replace ((r + 1) * (r + 1)) with (r * r + (2 * r + 1)) by lia.
    rewrite sigma_split by lia. divide (- (p * (2 * r + 1))) (Zpos q). set (c := _ / Zpos q) in *.
    assert (0 <= - c <= 2 * r + 1) by nia.
    rewrite (sigma_eq (2 * r + 1) _ (fun j => Zpos q * Z.b2z ((0 <=? j) && (j <? - c)) - p)).
    - rewrite sigma_sub, sigma_mul, sigma_interval, sigma_const by lia.
      replace (Z.max 0 _) with (- c) by lia. lia.
    - intros j ?. unfold g. destruct (under_is (ramps (r * r + j)) (p # q)) as [[E ->] | [E ->]];
        rewrite ramps_is in E by lia; unfold Qlt, Qle in E; cbn [Qnum Qden] in E;
        rewrite Z2Pos.id in E by lia; cases; nia. }
  exists (3 * m * Zpos q * (3 * m * Zpos q)). intros T HT.
  pose proof (Z.sqrt_spec T ltac:(nia)) as E. apply Z.sqrt_le_square in HT; [|nia | lia].
  cbv zeta in E. set (r := Z.sqrt T) in *. specialize (rounds r ltac:(lia)).
  assert (Z.abs (sigma T g) <= 3 * r * Zpos q); [|nia].
  replace T with (r * r + (T - r * r)) by lia.
  rewrite sigma_split by (apply Z.square_nonneg || lia).
  pose proof (sigma_abs (T - r * r) (fun t => g (r * r + t)) _ ltac:(lia) (fun t _ => small _)).
  assert ((T - r * r) * Zpos q <= 2 * r * Zpos q) by nia. lia.
Qed.

Theorem ramps_are_uniform : uniformly_distributed ramps.
Proof. apply by_shares, shares_of_ramps. intros t Ht. apply ramps_within in Ht. lra. Qed.

Definition rounded N (x : Z -> Q) t := Z.max 0 (Z.min (N - 1) (Qfloor (inject_Z N * x t))).

Lemma rounded_is N x t : 0 < N -> (0 <= x t <= 1)%Q -> let v := rounded N x t in
  (0 <= inject_Z N * x t - inject_Z v <= 1)%Q /\ (v < N - 1 -> (inject_Z N * x t < inject_Z v + 1)%Q).
Proof.
  intros. subst v. unfold rounded. in_Q (0 < N).
  generalize (Qfloor_le (inject_Z N * x t)) (Qlt_floor (inject_Z N * x t)). push.
  set (f := Qfloor _). intros. assert (-1 < f) by (rewrite Zlt_Qlt; change (inject_Z (-1)) with (-1)%Q; nra).
  destruct (Z_lt_le_dec f N).
  - replace (Z.max 0 _) with f by lia. split; intros; lra.
  - replace (Z.max 0 _) with (N - 1) by lia. split; [in_Q (N <= f); nra | lia].
Qed.

Lemma rounded_evenly N x u : 0 < N -> uniformly_distributed x ->
  vanishes (fun t => N * u (rounded N x t) - sigma N u).
Proof.
  intros HN Hx. assert (within : forall t, 0 <= rounded N x t < N) by (unfold rounded; lia).
  assert (below : forall v, 0 <= v <= N -> vanishes (fun t => N * Z.b2z (rounded N x t <? v) - v)).
  { intros v ?. destruct (Z.eq_dec v N); [apply vanishes_zero; intros t _; specialize (within t); cases; lia|].
    eapply (vanishes_times 1); [apply (shares_of x Hx v (Z.to_pos N)); lia|]. intros t Ht.
    destruct (rounded_is N x t HN (proj1 Hx t Ht)) as [? next]. cbv beta. rewrite Z2Pos.id by easy.
    assert ((v # Z.to_pos N) * inject_Z N == inject_Z v)%Q by (unfold Qeq; simpl; nia). in_Q (0 < N).
    destruct (under_is (x t) (v # Z.to_pos N)) as [[? ->] | [? ->]]; cases; try lia; exfalso.
    - in_Q (v <= rounded N x t). nra.
    - specialize (next ltac:(lia)). in_Q (rounded N x t + 1 <= v). nra. }
  apply (vanishes_times 1 (fun t => sigma N (fun v => N * (Z.b2z (rounded N x t =? v) * u v) - u v))).
  - apply (vanishes_sigma (fun v t => N * (Z.b2z (rounded N x t =? v) * u v) - u v)); [lia|]. intros v ?.
    eapply (vanishes_with (u v) (- u v)); [apply (below (v + 1)) | apply (below v) | intros; cbv beta; cases]; lia.
  - intros. rewrite sigma_sub, sigma_mul, sigma_point by easy. lia.
Qed.

(* A word of period n that visits each of 0, ..., n - 1 once in a period. *)
Definition cycle n (v : Z -> Z) := rearranges n v /\ forall t k, v (k * n + t) = v t.

Lemma cycle_of n p s : 0 < n -> rearranges n p -> cycle n (fun t => p ((s + t) mod n)).
Proof.
  intros. split; [apply (composed n p), rotation; easy|]. intros. f_equal.
  rewrite <- (Z.mod_add (s + t) k n) by lia. f_equal. lia.
Qed.

(* Lemma 3. The cycle runs K times with each offset. *)
Definition spread n (v : Z -> Z) K t := ((inject_Z (v t) + ramps (t / (K * n))) / inject_Z n)%Q.

Lemma spread_is n v K t : 0 < n -> (inject_Z n * spread n v K t == inject_Z (v t) + ramps (t / (K * n)))%Q.
Proof. intro. in_Q (0 < n). unfold spread. field. lra. Qed.

Lemma under_spread n v K t p q : 0 < n -> 0 < K -> 0 <= t -> under (spread n v K t) (p # q) =
  Z.b2z (v t <? n * p / Zpos q + under (ramps (t / (K * n))) ((n * p) mod Zpos q # q)).
Proof.
  intros Hn ? ?. pose proof (spread_is n v K t Hn). in_Q (0 < n).
  pose proof (ramps_within (t / (K * n)) ltac:(apply Z.div_pos; lia)).
  divide (n * p) (Zpos q). set (f := _ / Zpos q) in *. set (r := _ mod _) in *.
  assert (inject_Z n * (p # q) == inject_Z f + (r # q))%Q by (unfold Qeq; simpl; nia).
  assert (0 <= r # q < 1)%Q by (unfold Qle, Qlt; simpl; lia).
  destruct (under_is (spread n v K t) (p # q)) as [[? ->] | [? ->]],
           (under_is (ramps (t / (K * n))) (r # q)) as [[? ->] | [? ->]]; cases; try easy; exfalso;
    [in_Q (f + 1 <= v t) | in_Q (f <= v t) | in_Q (v t <= f) | in_Q (v t + 1 <= f)]; nra.
Qed.

Lemma spread_is_uniform n v K : 0 < n -> 0 < K -> cycle n v -> uniformly_distributed (spread n v K).
Proof.
  intros Hn HK [visits periodic]. apply by_shares.
  - intros t ?. pose proof (spread_is n v K t Hn). in_Q (0 < n).
    pose proof (ramps_within (t / (K * n)) ltac:(apply Z.div_pos; lia)).
    assert (0 <= v t < n).
    { divide t n. replace t with (t / n * n + t mod n) by lia. rewrite periodic. now apply stays_in_range. }
    in_Q (0 <= v t). in_Q (v t + 1 <= n). split; nra.
  - intros p q ?. divide (n * p) (Zpos q). apply (vanishes_in_blocks (K * n) (Zpos q)); [lia | |].
    { intro t. destruct (under_is (spread n v K t) (p # q)) as [[_ ->] | [_ ->]]; lia. }
    eapply (vanishes_times K); [apply (shares_of_ramps ((n * p) mod Zpos q) q); lia|]. intros j Hj.
    cbv beta. set (bit := under (ramps j) _). set (f := n * p / Zpos q) in *.
    assert (0 <= f + bit <= n).
    { pose proof (ramps_within j Hj). unfold bit.
      destruct (under_is (ramps j) ((n * p) mod Zpos q # q)) as [[? ->] | [? ->]]; [|nia].
      assert (E : (0 < (n * p) mod Zpos q # q)%Q) by lra. unfold Qlt in E. simpl in E. nia. }
    pose (u y := Zpos q * Z.b2z ((0 <=? y) && (y <? f + bit)) - p).
    rewrite (sigma_eq _ _ (fun r => u (v (r mod n)))), (sigma_remainders K n (fun r => u (v r))), visits; try lia.
    + unfold u. rewrite sigma_sub, sigma_mul, sigma_interval, sigma_const by lia.
      replace (Z.max 0 _) with (f + bit) by lia. f_equal. lia.
    + intros r ?. rewrite under_spread, quotient_is by nia. fold f bit. divide r n.
      replace (j * (K * n) + r) with ((j * K + r / n) * n + r mod n) by lia. rewrite periodic.
      pose proof (stays_in_range n v (r mod n) visits ltac:(lia)). unfold u. cases; lia.
Qed.

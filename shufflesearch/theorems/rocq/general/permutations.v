(* Permutations of 0, ..., n - 1, by the one property that matters: they change no sum. *)

Definition rearranges n (p : Z -> Z) := forall u, sigma n (fun t => u (p t)) = sigma n u.

Lemma stays_in_range n p t : rearranges n p -> 0 <= t < n -> 0 <= p t < n.
Proof.
  intros H Ht. pose (off v := 1 - Z.b2z ((0 <=? v) && (v <? n))).
  assert (off (p t) <= n * 0) as E; [|revert E; unfold off; cases; lia].
  transitivity (sigma n (fun t => off (p t))).
  - apply (sigma_term n (fun t => off (p t))); [intros; unfold off; cases; lia | easy].
  - rewrite H. apply sigma_at_most; [|intros; unfold off; cases]; lia.
Qed.

Lemma is_onto n p v : rearranges n p -> 0 <= v < n -> exists t, 0 <= t < n /\ p t = v.
Proof.
  intros H Hv. destruct (sigma_witness n (fun _ => 0) (fun t => Z.b2z (v =? p t))) as (t & ? & E).
  - rewrite (H (fun t => Z.b2z (v =? t))), sigma_once, sigma_const; lia.
  - exists t. revert E. cases; lia.
Qed.

Lemma is_injective n p i j : rearranges n p -> 0 <= i < n -> 0 <= j < n -> i <> j -> p i <> p j.
Proof.
  intros H Hi Hj ne. pose (hit t := Z.b2z (p i =? t)).
  assert (hit (p i) + hit (p j) <= 1) as E; [|revert E; unfold hit; cases; lia].
  rewrite <- (sigma_once n (p i)) by now apply stays_in_range. fold hit. rewrite <- H.
  apply (sigma_two_terms n (fun t => hit (p t))); auto. intros. unfold hit. cases; lia.
Qed.

Lemma by_counting n p : (forall t, 0 <= t < n -> 0 <= p t < n) ->
  (forall v, 0 <= v < n -> sigma n (fun t => Z.b2z (p t =? v)) = 1) -> rearranges n p.
Proof.
  intros inside once u. transitivity (sigma n (fun t => sigma n (fun v => Z.b2z (p t =? v) * u v))).
  - apply sigma_eq. intros. now rewrite sigma_point by auto.
  - rewrite sigma_swap. apply sigma_eq. intros v Hv.
    rewrite <- (Z.mul_1_r (u v)) at 1. rewrite <- (once v Hv), <- sigma_mul. apply sigma_eq. lia.
Qed.

Lemma by_inverse n p q :
  (forall t, 0 <= t < n -> 0 <= p t < n /\ 0 <= q t < n /\ p (q t) = t /\ q (p t) = t) ->
  rearranges n p.
Proof.
  intro H. apply by_counting; [apply H|]. intros v Hv. rewrite <- (sigma_once n (q v)) by now apply H.
  apply sigma_eq. intros t Ht. destruct (H t Ht) as (_ & _ & _ & ?), (H v Hv) as (_ & _ & ? & _).
  cases; congruence.
Qed.

Lemma onto_is_permutation n p : (forall v, 0 <= v < n -> exists t, 0 <= t < n /\ p t = v) ->
  Permutation (range n) (map p (range n)).
Proof.
  intro onto. apply NoDup_Permutation_bis.
  - unfold range. generalize 0. induction (Z.to_nat n); constructor; [rewrite in_upward; lia | easy].
  - unfold range. rewrite length_of_map. lia.
  - intros v Hv. apply in_range, onto in Hv as (t & ? & <-). now apply in_map, in_range.
Qed.

Lemma by_permutation n p : Permutation (range n) (map p (range n)) -> rearranges n p.
Proof. intros H u. unfold sigma. rewrite <- (map_map p u). induction H; simpl; lia. Qed.

Lemma composed n p q : rearranges n p -> rearranges n q -> rearranges n (fun t => p (q t)).
Proof. intros Hp Hq u. now rewrite (Hq (fun t => u (p t))). Qed.

Lemma reversal n : rearranges n (fun t => n - 1 - t).
Proof. apply by_inverse with (fun t => n - 1 - t). lia. Qed.

Lemma sigma_outside N a : 0 <= a <= N -> sigma N (outside N a) = a * (a + 1).
Proof.
  intro. pose proof (sigma_below a ltac:(lia) N ltac:(lia)) as E. rewrite Z.min_l in E by lia.
  unfold outside. rewrite sigma_add.
  rewrite (sigma_eq N (fun v => Z.max 0 (v - _)) (fun v => Z.max 0 (a - (N - 1 - v)))) by lia.
  rewrite (reversal N (fun v => Z.max 0 (a - v))). lia.
Qed.

Lemma rotation n s : rearranges n (fun t => (s + t) mod n).
Proof.
  apply by_inverse with (fun t => (t - s) mod n). intros t ?.
  rewrite Zplus_mod_idemp_r, Zminus_mod_idemp_l, Zplus_minus, Z.add_simpl_l, (Z.mod_small t) by easy.
  repeat split; apply Z.mod_pos_bound; lia.
Qed.

Definition swapped i j t := if t =? i then j else if t =? j then i else t.

Lemma transposition n i j : 0 <= i < n -> 0 <= j < n -> rearranges n (swapped i j).
Proof.
  intros. apply by_inverse with (swapped i j). intros t ?. unfold swapped.
  destruct (Z.eqb_spec t i), (Z.eqb_spec t j); cases; lia.
Qed.

Lemma descent A (measure : A -> Z) (kept goal : A -> Prop) :
  (forall a, kept a -> goal a \/ exists b, kept b /\ 0 <= measure b < measure a) ->
  forall a, kept a -> exists b, kept b /\ goal b.
Proof.
  intros step a. induction a as [a IH] using (well_founded_ind (wf_inverse_image _ _ _ measure (Z.lt_wf 0))).
  intro H. destruct (step a H) as [? | (b & ? & ?)]; eauto.
Qed.

Definition rises_by g d (x : Z -> Z) := forall i, 0 <= i < d - 1 -> x i + g <= x (i + 1).

Lemma rises_further g d x i j : rises_by g d x -> 0 <= i <= j -> j < d -> x i + (j - i) * g <= x j.
Proof.
  intros H ? ?. enough (forall k, 0 <= k -> i + k < d -> x i + k * g <= x (i + k)) as E.
  { specialize (E (j - i)). rewrite Zplus_minus in E. lia. }
  refine (count_up _ _ _); [rewrite (Z.add_0_r i); lia|].
  intros k ? ? ?. specialize (H (i + k)). rewrite Z.add_assoc. lia.
Qed.

(* Swapping two neighbours that are out of order lowers a weighted sum. *)
Lemma sorting d x : 1 <= d -> (forall i, 0 <= i < d -> 0 <= x i) ->
  exists p, rearranges d p /\ rises_by 0 d (fun i => x (p i)).
Proof.
  intros ? nonneg. pose (weighted p i := (d - i) * x (p i)).
  apply (descent _ (fun p => sigma d (weighted p))) with (a := fun i => i); [|easy]. intros p Hp.
  destruct (search (fun i => x (p (i + 1)) < x (p i)) ltac:(intro; cbv beta; lia) (d - 1)) as [(i & ? & ?) | none].
  - lia.
  - right. pose (q t := p (swapped i (i + 1) t)). exists q.
    assert (Hq : rearranges d q) by (apply (composed d p); [easy | apply transposition; lia]).
    repeat split; auto.
    + apply sigma_nonneg. intros t Ht. specialize (nonneg _ (stays_in_range d q t Hq Ht)).
      unfold weighted. nia.
    + assert (weighted q i + weighted q (i + 1) < weighted p i + weighted p (i + 1)).
      { unfold weighted, q, swapped. cases; lia. }
      enough (sigma d (weighted q) - weighted q i - weighted q (i + 1) =
              sigma d (weighted p) - weighted p i - weighted p (i + 1)) by lia.
      apply sigma_but_two; try lia. intros. unfold weighted, q, swapped. cases; lia.
  - left. intros i Hi. specialize (none i Hi). lia.
Qed.

(* The objectives on whole numbers. A column is a function x, whose entries are x 0, ..., x (d - 1). *)

Definition least l := fold_right Z.min (hd 0 l) (tl l).

Definition greatest l := fold_right Z.max (hd 0 l) (tl l).

Lemma least_is l : l <> [] -> In (least l) l /\ forall a, In a l -> least l <= a.
Proof.
  destruct l as [|first l]; [easy | intros _]. unfold least. simpl.
  induction l as [|b l [found below]]; simpl; [intuition lia|]. split.
  - destruct (Z.min_spec b (fold_right Z.min first l)) as [[_ ->] | [_ ->]]; tauto.
  - intros a [? | [? | ?]]; specialize (below a); intuition lia.
Qed.

Lemma greatest_is l : l <> [] -> In (greatest l) l /\ forall a, In a l -> a <= greatest l.
Proof.
  destruct l as [|first l]; [easy | intros _]. unfold greatest. simpl.
  induction l as [|b l [found above]]; simpl; [intuition lia|]. split.
  - destruct (Z.max_spec b (fold_right Z.max first l)) as [[_ ->] | [_ ->]]; tauto.
  - intros a [? | [? | ?]]; specialize (above a); intuition lia.
Qed.

Fixpoint couples (l : list Z) := match l with i :: r => map (pair i) r ++ couples r | [] => [] end.

Definition pair_gaps d (x : Z -> Z) := map (fun a => Z.abs (x (fst a) - x (snd a))) (couples (range d)).

Definition step (x : Z -> Z) i := Z.abs (x i - x (i + 1)).

Definition step_gaps d x := map (step x) (range (d - 1)).

Lemma in_couples d i j : In (i, j) (couples (range d)) <-> 0 <= i < j /\ j < d.
Proof.
  enough (forall k a, In (i, j) (couples (upward a k)) <-> a <= i < j /\ j < a + Z.of_nat k) as E.
  { unfold range. rewrite E. lia. }
  induction k; intro a; cbn [upward couples]; [simpl; lia|]. rewrite in_app_iff, IHk, in_map_iff. split.
  - intros [(t & [= <- <-] & H) | ?]; [apply in_upward in H|]; lia.
  - intro. destruct (Z.eq_dec a i) as [-> | ?]; [left | lia]. exists j. rewrite in_upward. split; [easy | lia].
Qed.

Lemma in_pair_gaps d x g : In g (pair_gaps d x) <->
  exists i j, 0 <= i < d /\ 0 <= j < d /\ i <> j /\ g = Z.abs (x i - x j).
Proof.
  unfold pair_gaps. rewrite in_map_iff. split.
  - intros ([i j] & E & H). apply in_couples in H. exists i, j. simpl in E. lia.
  - intros (i & j & ?). destruct (Z_lt_le_dec i j); [exists (i, j) | exists (j, i)];
      rewrite in_couples; simpl; lia.
Qed.

Lemma some_pair d x : 2 <= d -> pair_gaps d x <> [].
Proof.
  intros ? E. apply (in_nil (a := Z.abs (x 0 - x 1))). rewrite <- E. apply in_pair_gaps. exists 0, 1. lia.
Qed.

Lemma same_gaps d x p g : rearranges d p ->
  In g (pair_gaps d (fun i => x (p i))) <-> In g (pair_gaps d x).
Proof.
  intro H. rewrite !in_pair_gaps. split; intros (i & j & Hi & Hj & ? & ->).
  - exists (p i), (p j). eauto 7 using stays_in_range, is_injective.
  - destruct (is_onto d p i H Hi) as (a & ? & <-), (is_onto d p j H Hj) as (b & ? & <-).
    exists a, b. intuition congruence.
Qed.

Lemma in_step_gaps d x g : In g (step_gaps d x) <-> exists i, step x i = g /\ 0 <= i < d - 1.
Proof. unfold step_gaps. rewrite in_map_iff. now setoid_rewrite in_range. Qed.

Lemma some_step d x : 2 <= d -> step_gaps d x <> [].
Proof. intros ? E. apply (in_nil (a := step x 0)). rewrite <- E. apply in_step_gaps. exists 0. lia. Qed.

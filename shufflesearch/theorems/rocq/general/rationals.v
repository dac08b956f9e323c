(* From the objective on rationals to the same objective F on whole numbers. *)

Ltac push := (* moves inject_Z inwards *)
  unfold Z.sub; repeat (rewrite inject_Z_plus || rewrite inject_Z_mult || rewrite inject_Z_opp);
  change (inject_Z 0) with 0%Q; change (inject_Z 1) with 1%Q; change (inject_Z 2) with 2%Q;
  change (inject_Z 3) with 3%Q; change (inject_Z 4) with 4%Q.

(* Proves an inequality of whole numbers, keeps it as one of rationals, and pushes in the goal too. *)
Ltac in_Q P :=
  let H := fresh "Hq" in assert (H : P) by (assumption || nia);
  first [rewrite Zle_Qle in H | rewrite Zlt_Qlt in H]; revert H; push; intro H.

Definition close n a b e := (- e <= n * a - inject_Z b <= e)%Q.

(* The column y, stretched by n and moved by an offset, is within e of the column v. *)
Definition near d n offset e (y : Z -> Q) (v : Z -> Z) :=
  forall i, 0 <= i < d -> (- e <= n * y i - offset - inject_Z (v i) <= e)%Q.

Definition approximates d (F : (Z -> Z) -> Z) := exists L, 0 <= L /\
  forall n offset e y v, (0 <= n)%Q -> (0 <= e)%Q -> near d n offset e y v ->
  close n (objective (map y (range d))) (F v) (inject_Z L * e).

Lemma close_gap d n offset e y v i j : (0 <= n)%Q -> near d n offset e y v -> 0 <= i < d -> 0 <= j < d ->
  close n (Qabs (y i - y j)) (Z.abs (v i - v j)) (2 * e).
Proof.
  intros ? H Hi Hj. apply H in Hi, Hj. unfold close.
  destruct (Z.abs_spec (v i - v j)) as [[? ->] | [? ->]]; [in_Q (v j <= v i) | in_Q (v i <= v j)];
    apply Qabs_case; intro; nra.
Qed.

Lemma close_min {A} n e (g : A -> Q) G l : (0 <= n)%Q -> (0 <= e)%Q ->
  (forall a, In a l -> close n (g a) (G a) e) -> close n (min (map g l)) (least (map G l)) e.
Proof.
  unfold close, min, least. intros ? ? all. destruct l as [|first l]; simpl in *; [push; lra|].
  induction l as [|b l IH]; simpl in *; [auto|].
  specialize (IH ltac:(intuition auto; apply all; auto)). specialize (all b ltac:(auto)).
  set (y := fold_right Qmin _ _) in *. set (z := fold_right Z.min _ _) in *.
  destruct (Z.min_spec (G b) z) as [[? ->] | [? ->]]; [in_Q (G b <= z) | in_Q (z <= G b)];
    destruct (Q.min_spec (g b) y) as [[? ->] | [? ->]]; nra.
Qed.

Lemma close_max {A} n e (g : A -> Q) G l : (0 <= n)%Q -> (0 <= e)%Q ->
  (forall a, In a l -> close n (g a) (G a) e) -> close n (max (map g l)) (greatest (map G l)) e.
Proof.
  unfold close, max, greatest. intros ? ? all. destruct l as [|first l]; simpl in *; [push; lra|].
  induction l as [|b l IH]; simpl in *; [auto|].
  specialize (IH ltac:(intuition auto; apply all; auto)). specialize (all b ltac:(auto)).
  set (y := fold_right Qmax _ _) in *. set (z := fold_right Z.max _ _) in *.
  destruct (Z.max_spec (G b) z) as [[? ->] | [? ->]]; [in_Q (G b <= z) | in_Q (z <= G b)];
    destruct (Q.max_spec (g b) y) as [[? ->] | [? ->]]; nra.
Qed.

Lemma close_sum {A} n e (g : A -> Q) G l : (forall a, In a l -> close n (g a) (G a) e) ->
  close n (sum (map g l)) (fold_right Z.add 0 (map G l)) (inject_Z (Z.of_nat (length l)) * e).
Proof.
  unfold close, sum. induction l as [|b l IH]; intro all; [simpl; push; lra|].
  specialize (IH ltac:(intros; apply all; now right)). specialize (all b ltac:(now left)).
  cbn [length map fold_right]. rewrite Nat2Z.inj_succ. unfold Z.succ. push. lra.
Qed.

Lemma sum_of_whole {A} (g : A -> Q) G l : (forall a, In a l -> (g a == inject_Z (G a))%Q) ->
  (sum (map g l) == inject_Z (fold_right Z.add 0%Z (map G l)))%Q.
Proof.
  intro all. destruct (close_sum 1 0 g G l); [|lra]. intros a Ha. unfold close. rewrite all by easy. lra.
Qed.

Lemma pairs_of y l : pairs (map y l) = map (fun a => Qabs (y (fst a) - y (snd a))) (couples l).
Proof. induction l; cbn [pairs map couples]; [|rewrite map_app, !map_map, IHl]; reflexivity. Qed.

Lemma steps_of y d : steps (map y (range d)) = map (fun i => Qabs (y i - y (i + 1)%Z)) (range (d - 1)).
Proof.
  unfold range. replace (Z.to_nat (d - 1)) with (pred (Z.to_nat d)) by lia.
  destruct (Z.to_nat d) as [|k]; [reflexivity|]. generalize 0. cbn [pred].
  induction k; intro a; [reflexivity|]. specialize (IHk (a + 1)).
  cbn [upward map] in *. now rewrite <- IHk.
Qed.

Lemma close_pairs d n offset e y v : (0 <= n)%Q -> near d n offset e y v ->
  forall a, In a (couples (range d)) ->
  close n (Qabs (y (fst a) - y (snd a))) (Z.abs (v (fst a) - v (snd a))) (2 * e).
Proof. intros ? ? [i j] H1. apply in_couples in H1. apply close_gap with d offset; simpl; auto; lia. Qed.

Lemma close_steps d n offset e y v : (0 <= n)%Q -> near d n offset e y v ->
  forall i, In i (range (d - 1)) -> close n (Qabs (y i - y (i + 1)%Z)) (step v i) (2 * e).
Proof. intros ? ? i H1. apply in_range in H1. apply close_gap with d offset; auto; lia. Qed.

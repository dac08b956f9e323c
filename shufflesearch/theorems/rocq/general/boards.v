(* A board b has the entry b i c in row i and column c, and its values count from 0. A maximum
   takes a board that attains it, and potentials that bound it. *)

Definition board d N (b : Z -> Z -> Z) := forall i, 0 <= i < d -> rearranges N (b i).

Definition worth N (F : (Z -> Z) -> Z) (b : Z -> Z -> Z) := sigma N (fun c => F (fun i => b i c)).

Definition inside d N (x : Z -> Z) := forall i, 0 <= i < d -> 0 <= x i < N.

Definition attained d N F M := exists b, board d N b /\ M <= worth N F b.

(* The factor k keeps the potentials whole. *)
Definition potentials d N (F : (Z -> Z) -> Z) M := exists k level (u : Z -> Z -> Z), 0 < k /\
  (forall x, inside d N x -> k * F x <= level + sigma d (fun i => u i (x i))) /\
  N * level + sigma d (fun i => sigma N (u i)) <= k * M.

(* Lemma 1. *)
Lemma potentials_bound d N F M b : 0 <= N -> potentials d N F M -> board d N b -> worth N F b <= M.
Proof.
  intros ? (k & level & u & ? & columns & total) Hb.
  enough (k * worth N F b <= k * M) by nia. rewrite <- total. unfold worth.
  rewrite (sigma_eq d _ (fun i => sigma N (fun c => u i (b i c)))) by (intros; symmetry; now apply Hb).
  rewrite sigma_swap, <- sigma_mul, <- (sigma_const level N), <- sigma_add by easy.
  apply sigma_le. intros c ?. apply columns. intros i ?. apply stays_in_range; auto.
Qed.

Definition listed d N (b : Z -> Z -> Z) := map (fun c => map (fun i => 1 + b i c) (range d)) (range N).

Lemma as_list {A} (default : A) l : map (fun i => nth (Z.to_nat i) l default) (range (Z.of_nat (length l))) = l.
Proof.
  unfold range. rewrite Nat2Z.id. induction l as [|a l IH]; [easy|]. cbn [length upward map]. f_equal.
  rewrite Z.add_comm, upward_shift, map_map. rewrite <- IH at 2. apply map_ext_in. intros i Hi.
  apply in_upward in Hi. now replace (Z.to_nat (1 + i)) with (S (Z.to_nat i)) by lia.
Qed.

Lemma row_of_listed d N b i : (i < Z.to_nat d)%nat ->
  row i (listed d N b) = map (Z.add 1) (map (b (Z.of_nat i)) (range N)).
Proof.
  assert (entry : forall (g : Z -> Z) k j a, (j < k)%nat -> nth j (map g (upward a k)) 0 = g (a + Z.of_nat j)).
  { induction k; intros [|j] a ?; cbn [upward map nth]; rewrite ?IHk; try f_equal; lia. }
  intro. unfold row, listed. rewrite !map_map. apply map_ext. intro c. unfold range. now rewrite entry.
Qed.

Lemma upto_is N : upto N = map (Z.add 1) (range N).
Proof. apply (upward_shift 1 _ 0). Qed.

Lemma value_of_listed d N F b : approximates d F -> (Any.value (listed d N b) == inject_Z (worth N F b))%Q.
Proof.
  intros (L & _ & H). unfold Any.value, listed. rewrite map_map. apply sum_of_whole. intros c _.
  rewrite map_map. destruct (H 1%Q 1%Q 0%Q (fun i => inject_Z (1 + b i c)) (fun i => b i c)); try lra.
  intros i _. push. lra.
Qed.

Lemma board_of_shuffle d N s : 1 <= N -> Any.shuffle d N s ->
  exists b, board (Z.of_nat d) N b /\ s = listed (Z.of_nat d) N b.
Proof.
  intros ? (lengths & first & rows).
  assert (size : Z.of_nat (length s) = N).
  { apply (f_equal (@length Z)) in first. unfold row, upto in first.
    rewrite length_of_map, length_upward in first. lia. }
  pose (b i c := nth (Z.to_nat i) (nth (Z.to_nat c) s []) 0 - 1). exists b.
  assert (E : s = listed (Z.of_nat d) N b).
  { rewrite <- (as_list [] s) at 1. rewrite size. apply map_ext_in. intros c Hc. apply in_range in Hc.
    unfold b. set (column := nth _ s []). destruct (lengths column) as [<- _]; [apply nth_In; lia|].
    rewrite <- (as_list 0 column) at 1. apply map_ext. lia. }
  split; [|easy]. intros i Hi. apply by_permutation, onto_is_permutation. intros v Hv.
  specialize (rows (Z.to_nat i) ltac:(lia)). rewrite E, row_of_listed, Z2Nat.id, map_map in rows by lia.
  apply Permutation_sym, (Permutation_in (1 + v)) in rows; [|apply in_upward; lia].
  apply in_map_iff in rows as (c & ? & Hc). apply in_range in Hc. exists c. lia.
Qed.

(* The columns are put in the order of the first row. *)
Lemma shuffle_of_board d N b : (1 <= d)%nat -> board (Z.of_nat d) N b ->
  exists s, Any.shuffle d N s /\ Permutation (listed (Z.of_nat d) N b) s.
Proof.
  intros ? Hb.
  assert (rows : forall i, (i < d)%nat -> Permutation (upto N) (row i (listed (Z.of_nat d) N b))).
  { intros. rewrite row_of_listed, upto_is by lia. apply Permutation_map, onto_is_permutation.
    intros. apply is_onto; [apply Hb; lia | easy]. }
  destruct (Permutation_map_inv _ _ (rows O ltac:(lia))) as (s & first & same).
  exists s. repeat split; auto.
  - apply (Permutation_in _ (Permutation_sym same)), in_map_iff in H0 as (? & <- & _).
    unfold range. rewrite length_of_map, length_upward. lia.
  - intros i Hi. rewrite (rows i Hi). now apply Permutation_map.
Qed.

Theorem maximum_by d N F M : (2 <= d)%nat -> 1 <= N -> approximates (Z.of_nat d) F ->
  attained (Z.of_nat d) N F M -> potentials (Z.of_nat d) N F M -> Any.maximum_is d N (inject_Z M).
Proof.
  intros ? ? HF (b & Hb & reached) bound. split.
  - destruct (shuffle_of_board d N b ltac:(lia) Hb) as (s & ? & same). exists s. split; [easy|].
    pose proof (potentials_bound _ N F M b ltac:(lia) bound Hb).
    replace M with (worth N F b) by lia. rewrite <- (value_of_listed _ N F b HF).
    unfold Any.value, sum. clear - same. induction same; cbn [map fold_right]; lra.
  - intros s Hs. apply board_of_shuffle in Hs as (b' & ? & ->); [|easy].
    rewrite (value_of_listed _ N F b' HF), <- Zle_Qle. apply potentials_bound with (Z.of_nat d); auto. lia.
Qed.

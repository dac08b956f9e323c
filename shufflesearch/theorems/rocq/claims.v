(* ---- From tests that can be run to the claims of a theorem. ---- *)

(* Shuffles are the admissible lists of tuples. *)

Fixpoint tuples (d : nat) (values : list Z) := match d with
  | O => [[]]
  | S k => flat_map (fun x => map (fun v => v :: x) values) (tuples k values) end.

Lemma in_tuples values x : incl x values -> In x (tuples (length x) values).
Proof.
  induction x; simpl; auto. intro H. apply incl_cons_inv in H as [].
  apply in_flat_map. exists x. split; [|apply in_map_iff]; eauto.
Qed.

Definition is_shuffle d n (ok : list Z -> bool) s :=
  (forall x, In x s -> length x = d /\ ok x = true) /\
  row 0 s = upto n /\ forall i, (i < d)%nat -> Permutation (row i s) (upto n).

Lemma shuffle_admissible d n ok s : is_shuffle d n ok s ->
  admissible (fun x => x) ok (tuples d (upto n)) (repeat n d) (Z.max 0 n) s.
Proof.
  intros (Columns & First & Rows). repeat split; rewrite ?map_id.
  - intros x X. destruct (Columns x X) as [<- _]. apply in_tuples. intros v V.
    apply (In_nth _ _ 0) in V as (i & I & <-). rewrite <- (Rows i I). apply in_map_iff. eauto.
  - apply forallb_forall. apply Columns.
  - rewrite <- size_upto, <- First. unfold size, row. now rewrite map_length.
  - rewrite repeat_length. intros i I. exists [].
    rewrite app_nil_r, (nth_indep _ 0 n), nth_repeat by now rewrite repeat_length. auto.
Qed.

Theorem shuffles_bounded aim p d n ok f b :
  bounds aim p (fun x => x) ok f (tuples d (upto n)) (repeat n d) (Z.max 0 n) b = true ->
  forall s, is_shuffle d n ok s -> is_bound aim (map f s) b.
Proof. eauto using bounds_sound, shuffle_admissible. Qed.

Theorem no_shuffle p d n ok :
  none p (fun x => x) ok (tuples d (upto n)) (repeat n d) (Z.max 0 n) = true ->
  forall s, ~ is_shuffle d n ok s.
Proof. intros H s S. eapply none_sound; eauto using shuffle_admissible. Qed.

(* Tests of the shuffle that attains the value. *)

Fixpoint by_bits (bits : nat) (l : list Z) := match bits, l with
  | S k, _ :: _ => let is_low v := negb (Z.testbit v (Z.of_nat k)) in
      by_bits k (filter is_low l) ++ by_bits k (filter (fun v => negb (is_low v)) l)
  | _, _ => l end.

Definition permutes l n := equal (by_bits 32 l) (upto n).

Lemma permutes_sound l n : permutes l n = true -> Permutation l (upto n).
Proof.
  unfold permutes. intro H. apply equal_sound in H as <-.
  generalize 32%nat. intro k. revert l. induction k; intros [|a l]; auto.
  cbn [by_bits]. rewrite <- !IHk. apply both_sides.
Qed.

(* A long sum stays short only in lowest terms. *)
Definition is_worth aim l v := Qeq_bool v match aim with
  | GreatestSum | LeastSum => fold_right (fun a t => Qred (a + t)) 0%Q l
  | _ => worth aim l end.

Lemma is_worth_sound aim l v : is_worth aim l v = true -> (worth aim l == v)%Q.
Proof.
  intro H. apply Qeq_bool_eq in H. rewrite H. clear.
  destruct aim; try easy; (induction l; [easy|]); cbn [fold_right]; now rewrite Qred_correct, <- IHl.
Qed.

Theorem shuffle_attains aim s d n ok f v :
  forallb (fun x => (length x =? d)%nat && ok x) s && equal (row 0 s) (upto n) &&
  forallb (fun i => permutes (row i s) n) (seq 0 d) && is_worth aim (map f s) v = true ->
  exists s, is_shuffle d n ok s /\ (worth aim (map f s) == v)%Q.
Proof.
  rewrite !andb_true_iff, !forallb_forall. intros [[[Columns First] Rows] Worth].
  exists s. split; [split; [|split] | now apply is_worth_sound].
  - intros x X. apply Columns, andb_prop in X. now rewrite Nat.eqb_eq in X.
  - now apply equal_sound.
  - intros i I. apply permutes_sound, Rows, in_seq. lia.
Qed.

Theorem assignment_attains aim chosen (unused : list (list Z)) ok (table : list (list Z * Q)) sides n v :
  (let s := filter chosen table in
   let is_full i := permutes (row i (map fst s) ++ nth i unused []) (nth i sides 0) in
   forallb ok s && (size (map fst s) =? n) && forallb is_full (seq 0 (length sides)) &&
   is_worth aim (map snd s) v) = true ->
  exists s, admissible fst ok table sides n s /\ (worth aim (map snd s) == v)%Q.
Proof.
  cbv zeta. rewrite !andb_true_iff, Z.eqb_eq. intros [[[Ok Size] Rows] Worth].
  exists (filter chosen table). repeat split; auto using incl_filter, is_worth_sound.
  intros i I. rewrite forallb_forall in Rows. eexists. apply permutes_sound, Rows, in_seq. lia.
Qed.

Lemma both {a b} {P R : Prop} : (a = true -> P) -> (b = true -> R) -> a && b = true -> P /\ R.
Proof. rewrite andb_true_iff. tauto. Qed.

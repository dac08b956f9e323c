(* ---- Sums over lists. ---- *)

Open Scope Z_scope.

Definition total {A} (g : A -> Z) (l : list A) := fold_right (fun x t => g x + t) 0 l.
Definition size {A} (l : list A) := Z.of_nat (length l).

Lemma total_app A (g : A -> Z) l m : total g (l ++ m) = total g l + total g m.
Proof. induction l; simpl; lia. Qed.

Lemma total_perm A (g : A -> Z) l m : Permutation l m -> total g l = total g m.
Proof. induction 1; simpl; lia. Qed.

Lemma total_le A (g h : A -> Z) l : (forall x, In x l -> g x <= h x) -> total g l <= total h l.
Proof. induction l; simpl; intro H; [lia | apply Z.add_le_mono; auto]. Qed.

Lemma total_eq A (g h : A -> Z) l : (forall x, In x l -> g x = h x) -> total g l = total h l.
Proof. induction l; simpl; intro H; [|f_equal]; auto. Qed.

Lemma total_add A (g h : A -> Z) l : total (fun x => g x + h x) l = total g l + total h l.
Proof. induction l; simpl; lia. Qed.

Lemma total_mul A k (g : A -> Z) l : total (fun x => k * g x) l = k * total g l.
Proof. induction l; simpl; lia. Qed.

Lemma total_opp A (g : A -> Z) l : total (fun x => - g x) l = - total g l.
Proof. induction l; simpl; lia. Qed.

Lemma total_const A k (l : list A) : total (fun _ => k) l = size l * k.
Proof. unfold size. induction l; simpl length; simpl total; lia. Qed.

Lemma total_map A B (h : A -> B) g l : total g (map h l) = total (fun x => g (h x)) l.
Proof. induction l; simpl; lia. Qed.

Lemma total_flat A B (h : A -> list B) g l : total g (flat_map h l) = total (fun x => total g (h x)) l.
Proof. induction l; simpl; [|rewrite total_app]; lia. Qed.

Lemma total_filter A p (g : A -> Z) l : total g (filter p l) = total (fun x => if p x then g x else 0) l.
Proof. induction l; simpl; [|destruct (p a); simpl]; lia. Qed.

Lemma total_swap A B (g : A -> B -> Z) l m :
  total (fun a => total (g a) m) l = total (fun b => total (fun a => g a b) l) m.
Proof. induction l; simpl; [rewrite total_const | rewrite total_add]; lia. Qed.

Lemma sum_perm l m : Permutation l m -> (sum l == sum m)%Q.
Proof. induction 1; simpl; lra. Qed.

Lemma sum_app l m : (sum (l ++ m) == sum l + sum m)%Q.
Proof. induction l; simpl; lra. Qed.

Fixpoint equal l m := match l, m with
  | [], [] => true
  | a :: l, b :: m => (a =? b) && equal l m
  | _, _ => false end.

Lemma equal_sound l : forall m, equal l m = true -> l = m.
Proof.
  induction l; intros [|b m]; simpl; try easy.
  rewrite andb_true_iff, Z.eqb_eq. intros [-> H]. f_equal. auto.
Qed.

Lemma both_sides A p (l : list A) : Permutation l (filter p l ++ filter (fun x => negb (p x)) l).
Proof. induction l; simpl; [|destruct (p a)]; simpl; auto using Permutation_cons_app. Qed.

Lemma to_front A (x : A) l : In x l -> exists rest, Permutation l (x :: rest).
Proof. intro H. apply in_split in H as (a & b & ->). eauto using Permutation_sym, Permutation_middle. Qed.

Lemma in_upto n v : 1 <= v <= n -> In v (upto n).
Proof.
  assert (H : forall k a, a <= v < a + Z.of_nat k -> In v (upward a k)).
  { induction k; intros a H; [lia|]. destruct (Z.eq_dec a v); [left | right; apply IHk]; lia. }
  intro. apply H. lia.
Qed.

Lemma size_upto n : size (upto n) = Z.max 0 n.
Proof.
  assert (H : forall k a, length (upward a k) = k) by (induction k; simpl; auto).
  unfold size, upto. rewrite H. lia.
Qed.

(* Sums over 0, ..., n - 1. *)

Ltac cases := (* decides each comparison in the goal *)
  repeat match goal with
  | |- context [?a =? ?b] => destruct (Z.eqb_spec a b)
  | |- context [?a <? ?b] => destruct (Z.ltb_spec a b)
  | |- context [?a <=? ?b] => destruct (Z.leb_spec a b)
  end; cbn [Z.b2z andb].

Ltac divide a m := (* names the quotient and the remainder *)
  pose proof (Z.div_mod a m ltac:(nia)); pose proof (Z.mod_pos_bound a m ltac:(nia)).

Ltac halves := Z.div_mod_to_equations; lia. (* for division by constants *)

Lemma quotient_is q m r : 0 <= r < m -> (q * m + r) / m = q.
Proof. intro. symmetry. apply Z.div_unique with r; lia. Qed.

Lemma remainder_is q m r : 0 <= r < m -> (q * m + r) mod m = r.
Proof. intro. symmetry. apply Z.mod_unique with q; lia. Qed.

Lemma count_up (P : Z -> Prop) :
  P 0 -> (forall n, 0 <= n -> P n -> P (n + 1)) -> forall n, 0 <= n -> P n.
Proof. intros. apply natlike_ind; auto. Qed.

Lemma in_upward t k : forall a, In t (upward a k) <-> a <= t < a + Z.of_nat k.
Proof. induction k; intro a; cbn [upward In]; [|rewrite IHk]; lia. Qed.

Lemma in_range t n : In t (range n) <-> 0 <= t < n.
Proof. unfold range. rewrite in_upward. lia. Qed.

Lemma length_upward k : forall a, length (upward a k) = k.
Proof. induction k; simpl; auto. Qed.

Lemma length_of_map {A B} (g : A -> B) l : length (map g l) = length l.
Proof. induction l; simpl; auto. Qed.

Lemma upward_shift a k : forall b, upward (a + b) k = map (Z.add a) (upward b k).
Proof. induction k; intro b; cbn [upward map]; [|rewrite <- IHk, Z.add_assoc]; reflexivity. Qed.

Lemma range_succ n : 0 <= n -> range (n + 1) = range n ++ [n].
Proof.
  assert (last : forall k a, upward a (S k) = upward a k ++ [a + Z.of_nat k]).
  { induction k; intro a; [simpl; f_equal; lia|].
    change (upward a (S (S k))) with (a :: upward (a + 1) (S k)).
    rewrite IHk. cbn [upward app]. do 3 f_equal. lia. }
  intro. unfold range. replace (Z.to_nat (n + 1)) with (S (Z.to_nat n)) by lia.
  rewrite last. do 2 f_equal. lia.
Qed.

Lemma sigma_0 g : sigma 0 g = 0.
Proof. reflexivity. Qed.

Lemma sigma_succ n g : 0 <= n -> sigma (n + 1) g = sigma n g + g n.
Proof. intro. unfold sigma. rewrite range_succ by easy. induction (range n); simpl; lia. Qed.

Lemma sigma_le n g h : (forall t, 0 <= t < n -> g t <= h t) -> sigma n g <= sigma n h.
Proof.
  setoid_rewrite <- in_range. unfold sigma.
  induction (range n); simpl; intro; [lia | apply Z.add_le_mono; auto].
Qed.

Lemma sigma_eq n g h : (forall t, 0 <= t < n -> g t = h t) -> sigma n g = sigma n h.
Proof. intro H. apply Z.le_antisymm; apply sigma_le; intros; rewrite H; lia. Qed.

Lemma sigma_add n g h : sigma n (fun t => g t + h t) = sigma n g + sigma n h.
Proof. unfold sigma. induction (range n); simpl; lia. Qed.

Lemma sigma_sub n g h : sigma n (fun t => g t - h t) = sigma n g - sigma n h.
Proof. unfold sigma. induction (range n); simpl; lia. Qed.

Lemma sigma_mul n k g : sigma n (fun t => k * g t) = k * sigma n g.
Proof. unfold sigma. induction (range n); simpl; lia. Qed.

Lemma sigma_const k : forall n, 0 <= n -> sigma n (fun _ => k) = n * k.
Proof. apply count_up; intros; rewrite ?sigma_0, ?sigma_succ; lia. Qed.

Lemma sigma_at_most n g k : 0 <= n -> (forall t, 0 <= t < n -> g t <= k) -> sigma n g <= n * k.
Proof. intros. rewrite <- sigma_const by easy. now apply sigma_le. Qed.

Lemma sigma_at_least n g k : 0 <= n -> (forall t, 0 <= t < n -> k <= g t) -> n * k <= sigma n g.
Proof. intros. rewrite <- sigma_const by easy. now apply sigma_le. Qed.

Lemma sigma_zero n : sigma n (fun _ => 0) = 0.
Proof. unfold sigma. now induction (range n). Qed.

Lemma sigma_nonneg n g : (forall t, 0 <= t < n -> 0 <= g t) -> 0 <= sigma n g.
Proof. intro H. apply sigma_le in H. now rewrite sigma_zero in H. Qed.

Lemma sigma_swap n m (g : Z -> Z -> Z) :
  sigma n (fun a => sigma m (fun b => g a b)) = sigma m (fun b => sigma n (fun a => g a b)).
Proof.
  unfold sigma at 1 4. induction (range n); simpl.
  - now rewrite sigma_zero.
  - now rewrite sigma_add, IHl.
Qed.

Lemma sigma_split a g : 0 <= a ->
  forall b, 0 <= b -> sigma (a + b) g = sigma a g + sigma b (fun t => g (a + t)).
Proof.
  intro. apply count_up; intros.
  - now rewrite sigma_0, !Z.add_0_r.
  - rewrite Z.add_assoc, !sigma_succ; lia.
Qed.

Lemma sigma_blocks m g : 0 <= m ->
  forall n, 0 <= n -> sigma (n * m) g = sigma n (fun q => sigma m (fun r => g (q * m + r))).
Proof.
  intro. apply count_up; intros; [reflexivity|].
  rewrite sigma_succ, Z.mul_add_distr_r, Z.mul_1_l, sigma_split; nia.
Qed.

Lemma sigma_quotients n m g : 0 <= n -> 0 <= m -> sigma (n * m) (fun t => g (t / m)) = m * sigma n g.
Proof.
  intros. rewrite sigma_blocks, <- sigma_mul by easy. apply sigma_eq. intros.
  rewrite <- (sigma_const (g t) m) by easy. apply sigma_eq. intros. now rewrite quotient_is.
Qed.

Lemma sigma_remainders n m g : 0 <= n -> 0 <= m ->
  sigma (n * m) (fun t => g (t mod m)) = n * sigma m g.
Proof.
  intros. rewrite sigma_blocks, <- sigma_const by easy.
  do 2 (apply sigma_eq; intros). now rewrite remainder_is.
Qed.

Lemma sigma_telescope g : forall n, 0 <= n -> sigma n (fun t => g (t + 1) - g t) = g n - g 0.
Proof. apply count_up; intros; rewrite ?sigma_0, ?sigma_succ; lia. Qed.

Lemma sigma_first n g : 1 <= n -> sigma n g = g 0 + sigma (n - 1) (fun t => g (t + 1)).
Proof.
  intro. pose proof (sigma_telescope g (n - 1) ltac:(lia)) as E. rewrite sigma_sub in E.
  replace n with (n - 1 + 1) at 1 by lia. rewrite sigma_succ; lia.
Qed.

Lemma sigma_interval a b : forall n, 0 <= n ->
  sigma n (fun t => Z.b2z ((a <=? t) && (t <? b))) = Z.max 0 (Z.min b n - Z.max a 0).
Proof. apply count_up; intros; rewrite ?sigma_0, ?sigma_succ by easy; cases; lia. Qed.

Lemma sigma_if k g : forall n, 0 <= n ->
  sigma n (fun t => Z.b2z (k =? t) * g t) = if (0 <=? k) && (k <? n) then g k else 0.
Proof. apply count_up; [|intros n ? IH; rewrite sigma_succ, IH by easy]; cases; subst; easy || lia. Qed.

Lemma sigma_point n k g : 0 <= k < n -> sigma n (fun t => Z.b2z (k =? t) * g t) = g k.
Proof. intro. rewrite sigma_if by lia. cases; lia. Qed.

Lemma sigma_once n k : 0 <= k < n -> sigma n (fun t => Z.b2z (k =? t)) = 1.
Proof. intro H. rewrite <- (sigma_point n k (fun _ => 1) H) at 1. apply sigma_eq. lia. Qed.

Lemma sigma_term n g k : (forall t, 0 <= t < n -> 0 <= g t) -> 0 <= k < n -> g k <= sigma n g.
Proof.
  intros H Hk. rewrite <- (sigma_point n k g Hk). apply sigma_le.
  intros t Ht. specialize (H t Ht). cases; lia.
Qed.

Lemma sigma_two_terms n g i j : (forall t, 0 <= t < n -> 0 <= g t) ->
  0 <= i < n -> 0 <= j < n -> i <> j -> g i + g j <= sigma n g.
Proof.
  intros H Hi Hj ?. rewrite <- (sigma_point n i g Hi), <- (sigma_point n j g Hj), <- sigma_add.
  apply sigma_le. intros t Ht. specialize (H t Ht). cases; lia.
Qed.

Lemma sigma_but_two n g h i j : 0 <= i < n -> 0 <= j < n -> i <> j ->
  (forall t, t <> i -> t <> j -> g t = h t) -> sigma n g - g i - g j = sigma n h - h i - h j.
Proof.
  intros Hi Hj ? H0. rewrite <- (sigma_point n i g Hi), <- (sigma_point n j g Hj).
  rewrite <- (sigma_point n i h Hi), <- (sigma_point n j h Hj), <- !sigma_sub.
  apply sigma_eq. intros t _. specialize (H0 t). cases; lia.
Qed.

Lemma search (P : Z -> Prop) : (forall t, P t \/ ~ P t) ->
  forall n, 0 <= n -> (exists t, 0 <= t < n /\ P t) \/ (forall t, 0 <= t < n -> ~ P t).
Proof.
  intro decided. apply count_up; [right; lia|]. intros n ? [(t & ? & ?) | none].
  - left. exists t. split; [lia | easy].
  - destruct (decided n); [left; exists n; split; [lia | easy] | right].
    intros t ?. destruct (Z.eq_dec t n); [congruence | apply none; lia].
Qed.

Lemma sigma_witness n g h : sigma n g < sigma n h -> exists t, 0 <= t < n /\ g t < h t.
Proof.
  intro. destruct (search (fun t => g t < h t) ltac:(intro; cbv beta; lia) (Z.max 0 n)) as [(t & ?) | none].
  - lia.
  - exists t. lia.
  - enough (sigma n h <= sigma n g) by lia. apply sigma_le. intros t ?. specialize (none t). lia.
Qed.

Lemma sigma_lt n g h k : (forall t, 0 <= t < n -> g t <= h t) ->
  0 <= k < n -> g k < h k -> sigma n g < sigma n h.
Proof.
  intros H ? ?. enough (h k - g k <= sigma n h - sigma n g) by lia. rewrite <- sigma_sub.
  apply (sigma_term n (fun t => h t - g t)); [intros t Ht; specialize (H t Ht)|]; lia.
Qed.

Lemma sigma_depths m : 0 < m -> forall n, 0 <= n -> forall a, m * a <= n <= m * (a + 1) ->
  2 * depths m n = 2 * n * a - m * a * (a + 1).
Proof.
  intro. unfold depths. refine (count_up _ _ _).
  - intros a ?. rewrite sigma_0. assert (a = 0 \/ a = -1) as [-> | ->] by nia; lia.
  - intros n ? IH a ?. divide n m. rewrite sigma_succ, Z.mul_add_distr_l, (IH (n / m)) by lia.
    assert (n / m <= a <= n / m + 1) by nia.
    assert (a = n / m \/ a = n / m + 1) as [-> | ->] by lia; nia.
Qed.

Lemma depths_quickly m n : 0 < m -> 0 <= n ->
  depths m n = let a := n / m in (2 * n * a - m * a * (a + 1)) / 2.
Proof. intros. divide n m. cbv zeta. rewrite <- sigma_depths, Z.mul_comm, Z.div_mul; lia. Qed.

Lemma sigma_abs n g c : 0 <= n -> (forall t, 0 <= t < n -> Z.abs (g t) <= c) ->
  Z.abs (sigma n g) <= n * c.
Proof.
  intros ? H0. enough (n * - c <= sigma n g <= n * c) by lia.
  split; [apply sigma_at_least | apply sigma_at_most]; auto; intros t Ht; specialize (H0 t Ht); lia.
Qed.

(* How far v lies outside a, ..., N - 1 - a. *)
Definition outside N a v := Z.max 0 (a - v) + Z.max 0 (v - (N - 1 - a)).

Lemma sigma_below a : 0 <= a -> forall n, 0 <= n ->
  2 * sigma n (fun v => Z.max 0 (a - v)) = Z.min a n * (2 * a + 1 - Z.min a n).
Proof.
  intro. apply count_up; [rewrite sigma_0, Z.min_r; lia | intros n ? IH].
  rewrite sigma_succ, Z.mul_add_distr_l, IH by easy.
  destruct (Z_lt_le_dec n a); [rewrite !Z.min_r | rewrite !Z.min_l]; lia.
Qed.

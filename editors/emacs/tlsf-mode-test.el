;;; tlsf-mode-test.el --- Tests of tlsf-mode with the server  -*- lexical-binding: t -*-

;;; Commentary:

;; editors/test runs these, with `tlsf' on the PATH.

;;; Code:

(require 'ert)
(require 'tlsf-mode)
(require 'yasnippet)

(defconst tlsf-test-samples (expand-file-name "../testing" (file-name-directory load-file-name)))

(defun tlsf-test-with-copy (sample body)
  "Call BODY in a buffer that visits a copy of the file SAMPLE."
  ;; The space and the `%' must survive URIs and the header line.
  (let* ((folder (make-temp-file "tlsf 100% " t))
         (file (expand-file-name "spec.tlsf" folder))
         (create-lockfiles nil))
    (copy-file (expand-file-name sample tlsf-test-samples) file)
    (with-current-buffer (find-file-noselect file)
      (unwind-protect (funcall body)
        (when (eglot-current-server)
          (eglot-shutdown (eglot-current-server) nil 60))
        (set-buffer-modified-p nil)
        (kill-buffer)
        (delete-directory folder t)))))

(defmacro tlsf-test-with-server (&rest body)
  "Run BODY in a buffer with the arbiter, which the server manages."
  `(tlsf-test-with-copy "arbiter.tlsf"
                        (lambda ()
                          ;; Without this, Eglot 1.9 asks for no snippets.
                          (yas-minor-mode)
                          (let ((eglot-sync-connect t))
                            (apply #'eglot (eglot--guess-contact)))
                          ,@body)))

(defun tlsf-test-wait (check)
  "Wait until CHECK gives non-nil."
  (with-timeout (60 (ert-fail (list "never true" check)))
    (while (not (funcall check))
      (accept-process-output nil 0.1))))

(defun tlsf-test-go-to (text)
  "Move to the start of the first TEXT."
  (goto-char (point-min))
  (let ((case-fold-search nil))
    (search-forward text))
  (goto-char (match-beginning 0)))

(defun tlsf-test-replace (old new)
  "Replace the first OLD by NEW."
  (tlsf-test-go-to old)
  (delete-char (length old))
  (insert new))

(defun tlsf-test-view (kind)
  "The header line and the text of the buffer of KIND."
  (with-current-buffer (format "*tlsf %s: spec.tlsf*" kind)
    (concat (eval (cadr header-line-format) t) "\n" (buffer-string))))

(defun tlsf-test-problems ()
  "The messages that Flymake has, once the server has the text."
  (eglot--signal-textDocument/didChange)
  (flymake-start)
  (mapconcat #'flymake-diagnostic-text (flymake-diagnostics) "\n"))

(defun tlsf-test-take-snippet (prefix)
  "Type PREFIX, and take the last completion as a snippet, up to its end."
  (insert prefix)
  (pcase-let* ((`(,start ,end ,table . ,properties) (eglot-completion-at-point))
               (choice (car (last (all-completions prefix table))))
               (is-expanded nil)
               (yas-before-expand-snippet-hook (list (lambda () (setq is-expanded t)))))
    (delete-region start end)
    (insert choice)
    (funcall (plist-get properties :exit-function) choice 'finished)
    (should is-expanded))
  (yas-exit-all-snippets)
  (should-not (string-search "\t" (buffer-string))))

(ert-deftest tlsf-colours-need-no-server ()
  (tlsf-test-with-copy
   "colours.tlsf"
   (lambda ()
     (font-lock-ensure)
     (pcase-dolist (`(,text ,face) '(("GUARANTEE" font-lock-keyword-face)
                                     ("G\"" font-lock-string-face)
                                     ("still" font-lock-comment-face)
                                     ("MAIN" font-lock-keyword-face)
                                     ("COMPONENTS" font-lock-keyword-face)
                                     ("FORBID" font-lock-keyword-face)
                                     ("pick" font-lock-function-name-face)
                                     ("next(" font-lock-builtin-face)
                                     ("X'" nil)
                                     ("Gate" nil)
                                     ("U Gate" font-lock-builtin-face)
                                     ("line" font-lock-comment-face)))
       (tlsf-test-go-to text)
       (should (equal (list text (get-text-property (point) 'face)) (list text face)))))))

(ert-deftest tlsf-indents-and-comments ()
  (tlsf-test-with-copy
   "arbiter.tlsf"
   (lambda ()
     (let ((original (buffer-string)))
       (indent-rigidly (point-min) (point-max) -80)
       (indent-region (point-min) (point-max))
       (should (equal (buffer-string) original)))
     (tlsf-test-go-to "n = 2")
     (comment-line 1)
     (should (string-search "\n    // n = 2;\n" (buffer-string)))
     (should-error (tlsf-show-basic) :type 'user-error))))

(ert-deftest tlsf-a-typo-is-reported-until-it-is-gone ()
  (tlsf-test-with-server
   (tlsf-test-replace "W req" "W reqq")
   (tlsf-test-wait (lambda () (string-search "reqq" (tlsf-test-problems))))
   (tlsf-test-replace "reqq" "req")
   (tlsf-test-wait (lambda () (equal (tlsf-test-problems) "")))))

(ert-deftest tlsf-settings-reach-the-server ()
  (let ((own '(tlsf-mode "tlsf" "lsp" :initializationOptions (:preview (:onSave t)))))
    ;; Eglot sends an empty configuration on connecting, which must undo no option.
    (pcase-dolist (`(,eglot-server-programs ,eglot-workspace-configuration)
                   `(((,own) nil) (,eglot-server-programs (:tlsf (:preview (:onSave t))))))
      (tlsf-test-with-server
       (tlsf-test-replace "n = 2" "n = 3")
       (save-buffer)
       (tlsf-test-wait (lambda () (file-exists-p "spec.basic.tlsf")))))))

(ert-deftest tlsf-formatting-and-snippets-agree-with-fmt ()
  (tlsf-test-with-server
   (let ((is-formatted (lambda () (eq 0 (call-process-region nil nil "tlsf" nil nil nil
                                                             "fmt" "--check" "-")))))
     (should-not (funcall is-formatted))
     (eglot-format-buffer)
     (should (funcall is-formatted))
     (erase-buffer)
     (tlsf-test-take-snippet "specification")
     (should (string-search "\n    request[n];\n" (buffer-string)))
     (should (funcall is-formatted))
     (tlsf-test-go-to "  GUARANTEE")
     (save-excursion (insert "\n\n"))
     (insert "  ")
     (tlsf-test-take-snippet "ASSUME")
     (insert "G F request[0];")
     (should (string-search "\n  ASSUME {\n    G F request[0];\n  }\n" (buffer-string)))
     (should (funcall is-formatted)))))

(ert-deftest tlsf-the-basic-tlsf-says-when-it-is-out-of-date ()
  (tlsf-test-with-server
   (tlsf-show-basic)
   (should (string-search "req_1" (tlsf-test-view "basic")))
   (should-not (string-search "Out of date" (tlsf-test-view "basic")))
   (tlsf-test-replace "n = 2" "n = 3")
   (should (string-search "Out of date" (tlsf-test-view "basic")))
   (with-current-buffer "*tlsf basic: spec.tlsf*" (revert-buffer))
   (should (string-search "req_2" (tlsf-test-view "basic")))
   (should-not (string-search "Out of date" (tlsf-test-view "basic")))
   (rename-file "spec.tlsf" "moved.tlsf")
   (should (string-search "moved or deleted" (tlsf-test-view "basic")))))

(ert-deftest tlsf-shows-a-run-or-why-there-is-none ()
  (tlsf-test-with-server
   (pcase-dolist (`(,condition ,expected) '(("" "repeat")
                                            ("F (ack[0] && ack[1])" "line 27, ASSERT")
                                            ("nothing" "unknown name `nothing`")))
     (tlsf-show-run condition)
     (should (string-search expected (tlsf-test-view "run"))))))

(ert-deftest tlsf-compares-with-the-saved-file-or-another ()
  (tlsf-test-with-server
   (tlsf-test-replace "!ack[0] W req[0];" "")
   (tlsf-compare)
   (should (string-search "\nWEAKER\n" (tlsf-test-view "comparison")))
   (write-region nil nil "other.tlsf")
   (tlsf-compare "other.tlsf")
   (should (string-search "same traces as other.tlsf" (tlsf-test-view "comparison")))))

(ert-deftest tlsf-creates-a-file-that-passes-its-tests ()
  (tlsf-test-with-server
   (should-error (tlsf-new "spec.tlsf") :type 'user-error)
   (let ((text (save-current-buffer
                 (tlsf-new "lamp.tlsf")
                 (prog1 (buffer-string) (kill-buffer)))))
     (erase-buffer)
     (insert text))
   (tlsf-show-tests)
   (should (string-search "2 passed, 0 failed" (tlsf-test-view "tests")))))

;;; tlsf-mode-test.el ends here

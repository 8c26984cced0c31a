;;; tlsf-mode.el --- Temporal Logic Synthesis Format  -*- lexical-binding: t -*-

;; Version: 0.1.0
;; Package-Requires: ((emacs "28.1") (eglot "1.9"))
;; Keywords: languages
;; SPDX-License-Identifier: MIT

;;; Commentary:

;; Colours, comments and indentation for .tlsf files.  With `eglot', the
;; language server `tlsf lsp' does the rest.

;;; Code:

(require 'eglot)

(defgroup tlsf nil
  "The Temporal Logic Synthesis Format."
  :group 'languages)

(defcustom tlsf-indent-offset 2
  "Columns for each level of indentation.  `tlsf fmt' uses 2."
  :type 'natnum
  :safe #'natnump)

;;;; Colours

(defvar tlsf-mode-syntax-table
  (let ((table (make-syntax-table)))
    (dolist (character (string-to-list "+-%&|<>=!~"))
      (modify-syntax-entry character "." table))
    (dolist (character (string-to-list "_'@"))
      (modify-syntax-entry character "_" table))
    ;; Block comments nest.
    (modify-syntax-entry ?/ ". 124b" table)
    (modify-syntax-entry ?* ". 23n" table)
    (modify-syntax-entry ?\n "> b" table)
    table))

(defconst tlsf--words
  '((font-lock-keyword-face
     "INFO" "GLOBAL" "PARAMETERS" "DEFINITIONS" "MAIN" "INPUTS" "OUTPUTS"
     "INITIALLY" "PRESET" "REQUIRE" "REQUIREMENTS" "ASSUME" "ASSUMPTIONS"
     "ASSERT" "INVARIANTS" "GUARANTEE" "GUARANTEES" "TITLE" "DESCRIPTION"
     "SEMANTICS" "TARGET" "TAGS" "enum" "otherwise")
    (font-lock-constant-face "Mealy" "Moore" "Strict" "Finite" "true" "false")
    (font-lock-builtin-face
     "X" "F" "G" "U" "W" "R" "Y" "H" "O" "S" "T" "FORALL" "EXISTS" "SUM" "PROD"
     "NOT" "AND" "OR" "IMPLIES" "EQUIV" "IN" "ELEM" "EQ" "NEQ" "LE" "LEQ" "GE"
     "GEQ" "GEG" "CUP" "CAP" "SETMINUS" "PLUS" "MINUS" "MUL" "DIV" "MOD" "SIZE"
     "SIZEOF" "MIN" "MAX"))
  "Each face with the words that get it.")

(defconst tlsf--font-lock-keywords
  (append (mapcar (lambda (group)
                    (cons (regexp-opt (cdr group) 'symbols) (car group)))
                  tlsf--words)
          '(("\\_<\\(IMPORT\\|COMPONENTS\\|SCENARIOS\\|ALLOW\\|FORBID\\|COVER\\)[ \t\n]*{"
             1 font-lock-keyword-face)
            ("\\_<\\(next\\|bit\\)(" 1 font-lock-builtin-face)
            ("\\_<\\(\\(?:\\sw\\|\\s_\\)+\\)(" 1 font-lock-function-name-face))))

;;;; Indentation

(defun tlsf--indentation-at (position)
  "The indentation of the line of POSITION."
  (save-excursion
    (goto-char position)
    (current-indentation)))

(defun tlsf--indentation-within (opener)
  "The indentation of the line at point, in the bracket at OPENER."
  (let ((inside (+ (tlsf--indentation-at opener) tlsf-indent-offset))
        (in-info (save-excursion
                   (goto-char opener)
                   (forward-comment (- (point)))
                   (equal (symbol-name (symbol-at-point)) "INFO"))))
    (forward-comment (- (point)))
    (if (or in-info (= (1- (point)) opener) (memq (char-before) '(?\; ?})))
        inside
      ;; An item goes on one step further in; in parentheses, lines stay level.
      (max (current-indentation)
           (if (eq (char-after opener) ?{) (+ inside tlsf-indent-offset) inside)))))

(defun tlsf--indentation ()
  "The indentation of the line at point, or nil within a comment or string."
  (save-excursion
    (back-to-indentation)
    (let* ((state (syntax-ppss))
           (opener (ppss-innermost-start state)))
      (cond ((ppss-comment-or-string-start state) nil)
            ((not opener) 0)
            ((looking-at-p "\\s)") (tlsf--indentation-at opener))
            (t (tlsf--indentation-within opener))))))

(defun tlsf-indent-line ()
  "Indent the line at point.  Whole files are the job of `eglot-format'."
  (let ((column (tlsf--indentation)))
    ;; A snippet indents by tabs, which `indent-line-to' keeps if their width is right.
    (when (and column (not indent-tabs-mode))
      (save-excursion
        (back-to-indentation)
        (let ((end (point)) (width (current-column)))
          (when (search-backward "\t" (line-beginning-position) t)
            (goto-char end)
            (insert-before-markers (make-string width ?\s))
            (delete-region (line-beginning-position) end)))))
    (cond ((not column) 'noindent)
          ((<= (current-column) (current-indentation)) (indent-line-to column))
          (t (save-excursion (indent-line-to column))))))

;;;; Answers of the server

(defun tlsf--ask (command arguments)
  "The text that the server's COMMAND gives for this buffer and ARGUMENTS."
  (let ((server (or (eglot-current-server)
                    (user-error "Start the server with M-x eglot"))))
    (eglot--signal-textDocument/didChange)
    (condition-case failure
        (plist-get (jsonrpc-request
                    server :workspace/executeCommand
                    (list :command command
                          :arguments (vector (append (eglot--TextDocumentIdentifier)
                                                     arguments)))
                    :timeout nil)
                   :text)
      (jsonrpc-error (alist-get 'jsonrpc-error-message (cdr failure))))))

(defun tlsf--header (title source)
  "A header line with TITLE that will say when the buffer SOURCE has changed."
  (let* ((tick (buffer-chars-modified-tick source))
         (time (format-time-string "%T"))
         ;; The header is drawn too often to ask another machine.
         (file (let ((name (buffer-file-name source)))
                 (and name (not (file-remote-p name)) (file-exists-p name) name))))
    (lambda ()
      (let ((warning (cond ((and file (not (file-exists-p file)))
                            "  Out of date: the source has been moved or deleted")
                           ((not (and (buffer-live-p source)
                                      (= tick (buffer-chars-modified-tick source))))
                            "  Out of date: g refreshes"))))
        (concat (string-replace "%" "%%" title) ", as of " time
                (and warning (propertize warning 'face 'warning)))))))

(defun tlsf--show (kind title command &rest arguments)
  "Show the answer to COMMAND and ARGUMENTS under TITLE, in the buffer of KIND."
  (let* ((source (current-buffer))
         (header (tlsf--header title source))
         (text (tlsf--ask command arguments)))
    (with-current-buffer (get-buffer-create (format "*tlsf %s: %s*" kind source))
      (special-mode)
      (let ((inhibit-read-only t)
            (place (point)))
        (erase-buffer)
        (insert text)
        (goto-char place))
      (setq truncate-lines t
            header-line-format `(:eval (funcall ',header)))
      (setq-local revert-buffer-function
                  (lambda (&rest _)
                    (unless (buffer-live-p source)
                      (user-error "The source is closed"))
                    (with-current-buffer source
                      (apply #'tlsf--show kind title command arguments))))
      (display-buffer (current-buffer)))))

(defun tlsf-show-basic ()
  "Show the basic TLSF of this buffer."
  (interactive nil tlsf-mode)
  (tlsf--show "basic" "Basic TLSF" "tlsf.showBasic"))

(defun tlsf-show-run (condition)
  "Show a run that satisfies the specification and the formula CONDITION."
  (interactive "sA run such that (empty for any): " tlsf-mode)
  (tlsf--show "run" (if (equal condition "") "A run" (concat "A run such that " condition))
              "tlsf.showTrace" :suchThat condition))

(defun tlsf-compare (&optional file)
  "Compare the meaning of this buffer with that of FILE, or of its saved file.
With a prefix argument, ask for FILE."
  (interactive (and current-prefix-arg (list (read-file-name "Compare with: " nil nil t)))
               tlsf-mode)
  (tlsf--show "comparison" (concat "Against " (or file "the saved file"))
              "tlsf.showComparison"
              :old (and file (list :uri (eglot--path-to-uri (expand-file-name file))))))

(defun tlsf-show-tests ()
  "Show the scenarios of this buffer, and the trace of each failure and finding."
  (interactive nil tlsf-mode)
  (tlsf--show "tests" "Tests" "tlsf.showTests"))

;;;###autoload
(defun tlsf-new (file)
  "Create FILE with a small specification to start from, and visit it."
  (interactive "FNew specification: ")
  (let* ((entry (cadr (assq 'tlsf-mode eglot-server-programs)))
         (file (expand-file-name file)))
    (with-temp-buffer
      (setq default-directory (file-name-directory file))
      (unless (eql 0 (process-file (if (stringp entry) entry "tlsf") nil t nil
                                   "new" (file-local-name file)))
        (user-error "%s" (string-trim (buffer-string) "error: "))))
    (find-file file)))

;;;; The mode

(defvar tlsf-mode-map
  (let ((map (make-sparse-keymap)))
    (define-key map (kbd "C-c C-b") #'tlsf-show-basic)
    (define-key map (kbd "C-c C-r") #'tlsf-show-run)
    (define-key map (kbd "C-c C-c") #'tlsf-compare)
    (define-key map (kbd "C-c C-t") #'tlsf-show-tests)
    map))

;;;###autoload
(define-derived-mode tlsf-mode prog-mode "TLSF"
  "Major mode for the Temporal Logic Synthesis Format."
  (setq-local comment-start "// "
              comment-start-skip "\\(?://+\\|/\\*+\\)\\s-*"
              font-lock-defaults '(tlsf--font-lock-keywords)
              indent-line-function #'tlsf-indent-line
              indent-tabs-mode nil
              ;; Eglot has the server format by this.
              tab-width tlsf-indent-offset
              electric-indent-chars (cons ?} electric-indent-chars)))

;;;###autoload
(add-to-list 'auto-mode-alist '("\\.tlsf\\'" . tlsf-mode))

;; At the end, so that an entry of the user's wins.
(add-to-list 'eglot-server-programs '(tlsf-mode "tlsf" "lsp") t)

(provide 'tlsf-mode)
;;; tlsf-mode.el ends here

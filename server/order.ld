/* Written by tests/bench/order.py. It affects only the time that the binary takes to start. */
SECTIONS { .text.start : {
*crt1.o(.text)
*crtbeginT.o(.text)
*(.iplt)
*libpsm-*.rlib:*(.text .text.*)
*libgcc_eh.a:unwind-dw2-fde-dip.o(.text)
*libm-*.a:*(.text .text.*)
*libc.a:dl-lookup.o(.text)
*libc.a:dl-object.o(.text)
*libc.a:dl-setup_hash.o(.text)
*libc.a:strcmp-avx2.o(.text.*)
*libc.a:strcmp-evex.o(.text.*)
*libc.a:strstr-avx512.o(.text)
*(.text.main .text.startup*)
*libc.a:_exit.o(.text .text.*)
*libc.a:brk.o(.text .text.*)
*libc.a:bsd-_setjmp.o(.text .text.*)
*libc.a:close.o(.text .text.*)
*libc.a:ctype-info.o(.text .text.*)
*libc.a:cxa_atexit.o(.text .text.*)
*libc.a:dl-debug.o(.text .text.*)
*libc.a:dl-early_allocate.o(.text .text.*)
*libc.a:dl-find_object.o(.text .text.*)
*libc.a:dl-load.o(.text .text.*)
*libc.a:dl-origin.o(.text .text.*)
*libc.a:dl-reloc-static-pie.o(.text .text.*)
*libc.a:dl-reloc.o(.text .text.*)
*libc.a:dl-support.o(.text .text.*)
*libc.a:dl-tls.o(.text .text.*)
*libc.a:dl-tls_init_tp.o(.text .text.*)
*libc.a:dl-tunables.o(.text .text.*)
*libc.a:elision-conf.o(.text .text.*)
*libc.a:errno-loc.o(.text .text.*)
*libc.a:exit.o(.text .text.*)
*libc.a:fcntl64.o(.text .text.*)
*libc.a:fcntl_nocancel.o(.text .text.*)
*libc.a:genops.o(.text .text.*)
*libc.a:getenv.o(.text .text.*)
*libc.a:getrandom.o(.text .text.*)
*libc.a:getrlimit64.o(.text .text.*)
*libc.a:init-first.o(.text .text.*)
*libc.a:init-misc.o(.text .text.*)
*libc.a:libc-cleanup.o(.text .text.*)
*libc.a:libc-start.o(.text .text.*)
*libc.a:libc-tls.o(.text .text.*)
*libc.a:libc_early_init.o(.text .text.*)
*libc.a:libc_sigaction.o(.text .text.*)
*libc.a:lseek64.o(.text .text.*)
*libc.a:malloc.o(.text .text.*)
*libc.a:memchr.o(.text .text.*)
*libc.a:memcmp-avx*.o(.text .text.*)
*libc.a:memcmp-evex*.o(.text .text.*)
*libc.a:memcmp.o(.text .text.*)
*libc.a:memcpy.o(.text .text.*)
*libc.a:memmove-avx*.o(.text .text.*)
*libc.a:memmove-evex*.o(.text .text.*)
*libc.a:memmove.o(.text .text.*)
*libc.a:mempcpy.o(.text .text.*)
*libc.a:memset-avx*.o(.text .text.*)
*libc.a:memset-evex*.o(.text .text.*)
*libc.a:memset.o(.text .text.*)
*libc.a:mmap64.o(.text .text.*)
*libc.a:mprotect.o(.text .text.*)
*libc.a:open64.o(.text .text.*)
*libc.a:pthread_key_create.o(.text .text.*)
*libc.a:pthread_key_delete.o(.text .text.*)
*libc.a:pthread_mutex_conf.o(.text .text.*)
*libc.a:pthread_mutex_lock.o(.text .text.*)
*libc.a:pthread_mutex_unlock.o(.text .text.*)
*libc.a:pthread_setspecific.o(.text .text.*)
*libc.a:rawmemchr.o(.text .text.*)
*libc.a:read.o(.text .text.*)
*libc.a:sbrk.o(.text .text.*)
*libc.a:sched_getaffinity.o(.text .text.*)
*libc.a:setjmp.o(.text .text.*)
*libc.a:sigaction.o(.text .text.*)
*libc.a:sigjmp.o(.text .text.*)
*libc.a:signal.o(.text .text.*)
*libc.a:stpcpy.o(.text .text.*)
*libc.a:strcasecmp.o(.text .text.*)
*libc.a:strcasecmp_l.o(.text .text.*)
*libc.a:strchr-avx*.o(.text .text.*)
*libc.a:strchr-evex*.o(.text .text.*)
*libc.a:strchr.o(.text .text.*)
*libc.a:strchrnul.o(.text .text.*)
*libc.a:strcmp.o(.text .text.*)
*libc.a:strcpy.o(.text .text.*)
*libc.a:strcspn-sse4.o(.text .text.*)
*libc.a:strcspn.o(.text .text.*)
*libc.a:strdup.o(.text .text.*)
*libc.a:strlen-avx*.o(.text .text.*)
*libc.a:strlen-evex*.o(.text .text.*)
*libc.a:strlen.o(.text .text.*)
*libc.a:strncase.o(.text .text.*)
*libc.a:strncase_l.o(.text .text.*)
*libc.a:strncmp-avx*.o(.text .text.*)
*libc.a:strncmp-evex*.o(.text .text.*)
*libc.a:strncmp.o(.text .text.*)
*libc.a:strncpy.o(.text .text.*)
*libc.a:strnlen.o(.text .text.*)
*libc.a:strpbrk.o(.text .text.*)
*libc.a:strrchr-avx*.o(.text .text.*)
*libc.a:strrchr-evex*.o(.text .text.*)
*libc.a:strrchr.o(.text .text.*)
*libc.a:strsep.o(.text .text.*)
*libc.a:strspn.o(.text .text.*)
*libc.a:strstr.o(.text .text.*)
*libc.a:syscall.o(.text .text.*)
*libc.a:wcslen.o(.text .text.*)
*libc.a:wcsnlen.o(.text .text.*)
*libc.a:wmemchr.o(.text .text.*)
*libc.a:wmemset.o(.text .text.*)
*libc.a:write.o(.text .text.*)
*(
.text.*_RINvMNtCs*_4core3stre12trim_matchesNvMNtNtB*_4char7methodsc13is_whitespaceECs*_3std
.text.*_RINvMNtNtCs*_3std4sync9once_lockINtB*_8OnceLockINtNtB*_14reentrant_lock13ReentrantLockINtNtCs*_4core4cell7RefCellINtNtNtNtB*_2io8buffered10linewriter10LineWriterNtNtB*_5stdio9StdoutRawEEEE10initializeNCINvB*_11get_or_initNCNvB*_6stdout0E0zEB*_
.text.*_RINvNtCs*_3std2io19default_read_to_endRNtNtB*_2fs4FileEB*_
.text.*_RINvNvMs2_NtCs*_5alloc7raw_vecINtB*_11RawVecInnerpE7reserve21do_reserve_and_handleNtNtB*_5alloc6GlobalEB*_
.text.*_RINvNvMs2_NtCs*_5alloc7raw_vecINtB*_11RawVecInnerpE7reserve21do_reserve_and_handleNtNtB*_5alloc6GlobalECs*_3std
.text.*_RINvNvNtCs*_3std2io19default_read_to_end16small_probe_readRNtNtB*_2fs4FileEB*_
.text.*_RNCINvMs0_NtNtCs*_3std4sync4onceNtB*_4Once15call_once_forceNCINvMNtB*_9once_lockINtB*_8OnceLockINtNtB*_14reentrant_lock13ReentrantLockINtNtCs*_4core4cell7RefCellINtNtNtNtB*_2io8buffered10linewriter10LineWriterNtNtB*_5stdio9StdoutRawEEEE10initializeNCINvB*_11get_or_initNCNvB*_6stdout0E0zE0E0B*_
.text.*_RNCINvMs0_NtNtCs*_3std4sync4onceNtB*_4Once9call_onceNCNvNtB*_2rt7cleanup0E0B*_
.text.*_RNCNvNtNtNtNtCs*_3std3sys6thread4unix7cgroups8quota_v1s0_0B*_
.text.*_RNvCs*_7___rustc14___rust_dealloc
.text.*_RNvCs*_7___rustc14___rust_realloc
.text.*_RNvMs0_NtNtNtNtCs*_3std3sys4sync4once5futexNtB*_4Once4call
.text.*_RNvMs16_NtCs*_3std4pathNtB*_4Path12__starts_with
.text.*_RNvMs3_NtCs*_5alloc7raw_vecINtB*_6RawVechE8grow_oneB*_
.text.*_RNvMs4_NtCs*_5alloc7raw_vecNtB*_11RawVecInner11finish_growB*_
.text.*_RNvMs4_NtCs*_5alloc7raw_vecNtB*_11RawVecInner11finish_growCs*_3std
.text.*_RNvMs8_NtCs*_3std4pathNtB*_10Components25parse_next_component_back
.text.*_RNvMs8_NtCs*_3std4pathNtB*_10Components7as_path
.text.*_RNvMs_NtNtCs*_3std6thread6threadNtB*_6Thread3new
.text.*_RNvMs_NtNtNtCs*_3std2io8buffered9bufwriterINtB*_9BufWriterNtNtB*_5stdio9StdoutRawE9flush_bufB*_
.text.*_RNvMsa_NtCs*_4core3fmtNtB*_9Formatter12pad_integral
.text.*_RNvMsa_NtCs*_4core3fmtNtB*_9Formatter3pad
.text.*_RNvMsi_NtNtNtCs*_3std3sys2fs4unixNtB*_4File6open_c
.text.*_RNvMsl_NtCs*_3std2fsNtB*_11OpenOptions5__open
.text.*_RNvMsr_NtCs*_3std4pathNtB*_7PathBuf3pop
.text.*_RNvMsu_NtNtCs*_4core3str7patternNtB*_11StrSearcher3new
.text.*_RNvNtCs*_3std2fs24buffer_capacity_required
.text.*_RNvNtCs*_3std2rt7cleanup
.text.*_RNvNtCs*_3std3env7args_os
.text.*_RNvNtCs*_3std7process4exit
.text.*_RNvNtCs*_4core3fmt5write
.text.*_RNvNtNtCs*_3std3sys2fs8metadata
.text.*_RNvNtNtCs*_3std3sys4exit18unique_thread_exit
.text.*_RNvNtNtCs*_3std3sys4exit4exit
.text.*_RNvNtNtCs*_3std6thread7current12init_current
.text.*_RNvNtNtCs*_3std6thread9functions21available_parallelism
.text.*_RNvNtNtCs*_4core3str5count14do_count_chars
.text.*_RNvNtNtCs*_4core3str8converts9from_utf8
.text.*_RNvNtNtCs*_4core5slice6memchr7memrchr
.text.*_RNvNtNtNtCs*_3std3sys2fs4unix9try_statx
.text.*_RNvNtNtNtNtCs*_3std3sys12thread_local5guard3key6enable
.text.*_RNvNtNtNtNtNtCs*_3std3sys3pal4unix14stack_overflow3imp12drop_handler
.text.*_RNvNvMsa_NtCs*_4core3fmtNtB*_9Formatter12pad_integral12write_prefix
.text.*_RNvNvNtCs*_5alloc3fmt6format12format_inner
.text.*_RNvNvNtNtNtNtCs*_3std3sys4args4unix3imp15ARGV_INIT_ARRAY12init_wrapper
.text.*_RNvXs0_NtNtCs*_4core3str7patternNtB*_12CharSearcherNtB*_15ReverseSearcher15next_match_back.10861
.text.*_RNvXs1Y_NtCs*_3std4pathNtB*_9ComponentNtNtCs*_4core3cmp9PartialEq2eq
.text.*_RNvXs2_NtNtCs*_4core3str5lossyNtB*_10Utf8ChunksNtNtNtNtB*_4iter6traits8iterator8Iterator4next
.text.*_RNvXs3_NtCs*_4core4bstrNtB*_7ByteStrNtNtB*_3fmt7Display3fmt
.text.*_RNvXs7_NtCs*_3std2fsRNtB*_4FileNtNtB*_2io4Read14read_to_string
.text.*_RNvXsZ_NtCs*_5alloc6stringNtB*_6StringNtNtCs*_4core3fmt5Write10write_char.8935
.text.*_RNvXsZ_NtCs*_5alloc6stringNtB*_6StringNtNtCs*_4core3fmt5Write9write_str
.text.*_RNvXsZ_NtCs*_5alloc6stringNtB*_6StringNtNtCs*_4core3fmt5Write9write_str.8934
.text.*_RNvXs_NtNtCs*_4core3str7patternNtB*_12CharSearcherNtB*_8Searcher10next_match
.text.*_RNvXs_NtNtCs*_4core3str7patternNtB*_12CharSearcherNtB*_8Searcher10next_match.10486
.text.*_RNvXsb_NtCs*_3std2fsNtB*_4FileNtNtB*_2io5Write5flush
.text.*_RNvXsb_NtCs*_3std2fsNtB*_4FileNtNtB*_2io5Write5write
.text.*_RNvXsd_NtNtNtCs*_4core3fmt3num3impyNtB*_7Display3fmt
.text.*_RNvXsi_NtCs*_3std4pathNtB*_10ComponentsNtNtNtNtCs*_4core4iter6traits8iterator8Iterator4next
.text.*_RNvXsj_NtCs*_3std4pathNtB*_10ComponentsNtNtNtNtCs*_4core4iter6traits12double_ended19DoubleEndedIterator9next_back
.text.*_RNvXsl_NtCs*_3std4pathNtB*_10ComponentsNtNtCs*_4core3cmp9PartialEq2eq
.text.*_RNvXsq_NtCs*_5alloc6stringNtB*_6StringNtNtCs*_4core3fmt7Display3fmt
.text.*_RNvYNCNvNtNtNtNtCs*_3std3sys6thread4unix7cgroups8quota_v10INtNtNtCs*_4core3ops8function6FnOnceTRNtNtB*_4path4PathEE9call_onceB*_
.text.*_ZN100_$LT$core..iter..adapters..take..Take$LT$I$GT$$u20$as$u20$core..iter..traits..iterator..Iterator$GT$4next17h*
.text.*_ZN102_$LT$core..iter..adapters..map..Map$LT$I$C$F$GT$$u20$as$u20$core..iter..traits..iterator..Iterator$GT$4next17h*
.text.*_ZN103_$LT$tlsf_analysis..formula..conjuncts..Conjuncts$u20$as$u20$core..iter..traits..iterator..Iterator$GT$4next17h*
.text.*_ZN105_$LT$regex_automata..meta..strategy..Pre$LT$P$GT$$u20$as$u20$regex_automata..meta..strategy..Strategy$GT$14is_accelerated17h*
.text.*_ZN105_$LT$salsa..input..input_field..FieldIngredientImpl$LT$C$GT$$u20$as$u20$salsa..ingredient..Ingredient$GT$16ingredient_index17h*
.text.*_ZN105_$LT$salsa..input..input_field..FieldIngredientImpl$LT$C$GT$$u20$as$u20$salsa..ingredient..Ingredient$GT$19maybe_changed_after17h*
.text.*_ZN106_$LT$core..iter..adapters..GenericShunt$LT$I$C$R$GT$$u20$as$u20$core..iter..traits..iterator..Iterator$GT$4next17h*
.text.*_ZN108_$LT$core..iter..adapters..filter..Filter$LT$I$C$P$GT$$u20$as$u20$core..iter..traits..iterator..Iterator$GT$4next17h*
.text.*_ZN110_$LT$tlsf_analysis..dependencies.._..dependencies_Configuration_$u20$as$u20$salsa..function..Configuration$GT$7execute17h*
.text.*_ZN111_$LT$alloc..vec..Vec$LT$T$GT$$u20$as$u20$alloc..vec..spec_from_iter_nested..SpecFromIterNested$LT$T$C$I$GT$$GT$9from_iter17h*
.text.*_ZN114_$LT$core..iter..adapters..flatten..FlatMap$LT$I$C$U$C$F$GT$$u20$as$u20$core..iter..traits..iterator..Iterator$GT$4next17h*
.text.*_ZN116_$LT$core..iter..adapters..flatten..FlattenCompat$LT$I$C$U$GT$$u20$as$u20$core..iter..traits..iterator..Iterator$GT$8try_fold7flatten28_$u7b$$u7b$closure$u7d$$u7d$17h*
.text.*_ZN11fixedbitset11FixedBitSet13with_capacity17h*
.text.*_ZN11tlsf_syntax11split_table19SplitTable$LT$T$GT$18add_tables_through17h*
.text.*_ZN11tlsf_syntax3ast4File5block17h*
.text.*_ZN11tlsf_syntax3ast4Item4name17h*
.text.*_ZN11tlsf_syntax3ast6Clause5guard17h*
.text.*_ZN11tlsf_syntax3ast6Signal9lone_name17h*
.text.*_ZN11tlsf_syntax4kind10SyntaxKind3raw17h*
.text.*_ZN11tlsf_syntax4runs5Split2at17h*
.text.*_ZN11tlsf_syntax5lexer5Lexer12finish_token17h*
.text.*_ZN11tlsf_syntax5parse5Parse3new17h*
.text.*_ZN11tlsf_syntax6greens6Greens3add17h*
.text.*_ZN11tlsf_syntax6greens6Greens4tree17h*
.text.*_ZN11tlsf_syntax6parser5reuse45_$LT$impl$u20$tlsf_syntax..parser..Parser$GT$13short_operand17h*
.text.*_ZN11tlsf_syntax6parser6Cursor11skip_trivia17h*
.text.*_ZN11tlsf_syntax6parser6Parser10opens_line17h*
.text.*_ZN11tlsf_syntax6parser6Parser11flush_other17h*
.text.*_ZN11tlsf_syntax6parser6Parser13past_operator17h*
.text.*_ZN11tlsf_syntax6parser6Parser3new17h*
.text.*_ZN11tlsf_syntax6parser6Parser4bump17h*
.text.*_ZN11tlsf_syntax6parser6Parser4peek17h*
.text.*_ZN11tlsf_syntax6parser6Parser6finish17h*
.text.*_ZN11tlsf_syntax6parser6Parser7declare17h*
.text.*_ZN11tlsf_syntax6parser6Parser8bump_raw17h*
.text.*_ZN11tlsf_syntax6parser6errors45_$LT$impl$u20$tlsf_syntax..parser..Parser$GT$11report_flaw17h*
.text.*_ZN11tlsf_syntax6shapes6Shapes10next_batch17h*
.text.*_ZN11tlsf_syntax6shapes6Shapes5token17h*
.text.*_ZN11tlsf_syntax7builder7Builder4node17h*
.text.*_ZN11tlsf_syntax7builder7Builder6finish17h*
.text.*_ZN11tlsf_syntax7grammar11expressions11box_follows17h*
.text.*_ZN11tlsf_syntax7grammar11expressions13unusual_infix17h*
.text.*_ZN11tlsf_syntax7grammar11expressions14prefix_or_atom17h*
.text.*_ZN11tlsf_syntax7grammar11expressions14prefix_or_atom28_$u7b$$u7b$closure$u7d$$u7d$17h*
.text.*_ZN11tlsf_syntax7grammar11expressions3big17h*
.text.*_ZN11tlsf_syntax7grammar11expressions5chain17h*
.text.*_ZN11tlsf_syntax7grammar11expressions5steps17h*
.text.*_ZN11tlsf_syntax7grammar11expressions6prefix17h*
.text.*_ZN11tlsf_syntax7grammar11expressions7closing17h*
.text.*_ZN11tlsf_syntax7grammar11expressions9delimited17h*
.text.*_ZN11tlsf_syntax7grammar14header_keyword17h*
.text.*_ZN11tlsf_syntax7grammar14header_keyword28_$u7b$$u7b$closure$u7d$$u7d$17h*
.text.*_ZN11tlsf_syntax7grammar20at_keyword_and_brace17h*
.text.*_ZN11tlsf_syntax7grammar4file17h*
.text.*_ZN11tlsf_syntax7grammar4info7keyword17h*
.text.*_ZN11tlsf_syntax7grammar5items18at_next_definition17h*
.text.*_ZN11tlsf_syntax7grammar5items4item17h*
.text.*_ZN11tlsf_syntax7grammar5items4name17h*
.text.*_ZN11tlsf_syntax7grammar5items6clause17h*
.text.*_ZN11tlsf_syntax7grammar5items6equals17h*
.text.*_ZN11tlsf_syntax7grammar5items7at_enum17h*
.text.*_ZN11tlsf_syntax7grammar5items7variant17h*
.text.*_ZN11tlsf_syntax7grammar7at_word17h*
.text.*_ZN11tlsf_syntax7grammar7opening17h*
.text.*_ZN11tlsf_syntax8notation4word17h*
.text.*_ZN13tlsf_analysis12dependencies12dependencies17h*
.text.*_ZN13tlsf_analysis12dependencies1_1_6__ctor17h*
.text.*_ZN13tlsf_analysis12dependencies1_87_$LT$impl$u20$salsa..ingredient..Jar$u20$for$u20$tlsf_analysis..dependencies..cycle$GT$17id_struct_type_id17h*
.text.*_ZN13tlsf_analysis12dependencies1_87_$LT$impl$u20$salsa..ingredient..Jar$u20$for$u20$tlsf_analysis..dependencies..cycle$GT$18create_ingredients17h*
.text.*_ZN13tlsf_analysis12dependencies1_94_$LT$impl$u20$salsa..ingredient..Jar$u20$for$u20$tlsf_analysis..dependencies..dependencies$GT$17id_struct_type_id17h*
.text.*_ZN13tlsf_analysis12dependencies1_94_$LT$impl$u20$salsa..ingredient..Jar$u20$for$u20$tlsf_analysis..dependencies..dependencies$GT$18create_ingredients17h*
.text.*_ZN13tlsf_analysis12dependencies5cycle17h*
.text.*_ZN13tlsf_analysis2db1_1_6__ctor17h*
.text.*_ZN13tlsf_analysis2db1_45_$LT$impl$u20$tlsf_analysis..db..Document$GT$14ingredient_mut17h*
.text.*_ZN13tlsf_analysis2db1_57_$LT$impl$u20$tlsf_analysis..db.._..builder..Builder_$GT$3new17h*
.text.*_ZN13tlsf_analysis2db1_90_$LT$impl$u20$salsa..salsa_struct..SalsaStructInDb$u20$for$u20$tlsf_analysis..db..Item$GT$23lookup_ingredient_index17h*
.text.*_ZN13tlsf_analysis4eval10arithmetic59_$LT$impl$u20$tlsf_analysis..eval..evaluator..Evaluator$GT$12plain_number28_$u7b$$u7b$closure$u7d$$u7d$17h*
.text.*_ZN13tlsf_analysis4eval10arithmetic59_$LT$impl$u20$tlsf_analysis..eval..evaluator..Evaluator$GT$9calculate17h*
.text.*_ZN13tlsf_analysis4eval11expressions59_$LT$impl$u20$tlsf_analysis..eval..evaluator..Evaluator$GT$11any_formula17h*
.text.*_ZN13tlsf_analysis4eval11expressions59_$LT$impl$u20$tlsf_analysis..eval..evaluator..Evaluator$GT$17descend_with_care17h*
.text.*_ZN13tlsf_analysis4eval11expressions59_$LT$impl$u20$tlsf_analysis..eval..evaluator..Evaluator$GT$18descend_to_connect17h*
.text.*_ZN13tlsf_analysis4eval11expressions59_$LT$impl$u20$tlsf_analysis..eval..evaluator..Evaluator$GT$5index17h*
.text.*_ZN13tlsf_analysis4eval11expressions59_$LT$impl$u20$tlsf_analysis..eval..evaluator..Evaluator$GT$6number17h*
.text.*_ZN13tlsf_analysis4eval11expressions59_$LT$impl$u20$tlsf_analysis..eval..evaluator..Evaluator$GT$7descend17h*
.text.*_ZN13tlsf_analysis4eval11expressions59_$LT$impl$u20$tlsf_analysis..eval..evaluator..Evaluator$GT$8compound17h*
.text.*_ZN13tlsf_analysis4eval11expressions59_$LT$impl$u20$tlsf_analysis..eval..evaluator..Evaluator$GT$9bracketed17h*
.text.*_ZN13tlsf_analysis4eval1_1_6__ctor17h*
.text.*_ZN13tlsf_analysis4eval1_47_$LT$impl$u20$tlsf_analysis..eval..evaluate$GT$13__salsa_fetch28_$u7b$$u7b$closure$u7d$$u7d$17h*
.text.*_ZN13tlsf_analysis4eval1_82_$LT$impl$u20$salsa..ingredient..Jar$u20$for$u20$tlsf_analysis..eval..evaluate$GT$18create_ingredients17h*
.text.*_ZN13tlsf_analysis4eval5audit1_1_6__ctor17h*
.text.*_ZN13tlsf_analysis4eval5audit1_98_$LT$impl$u20$salsa..ingredient..Jar$u20$for$u20$tlsf_analysis..eval..audit..syfco_differences$GT$18create_ingredients17h*
.text.*_ZN13tlsf_analysis4eval5calls59_$LT$impl$u20$tlsf_analysis..eval..evaluator..Evaluator$GT$14compound_holds17h*
.text.*_ZN13tlsf_analysis4eval5calls59_$LT$impl$u20$tlsf_analysis..eval..evaluator..Evaluator$GT$4call17h*
.text.*_ZN13tlsf_analysis4eval5enums59_$LT$impl$u20$tlsf_analysis..eval..evaluator..Evaluator$GT$15enum_constraint17h*
.text.*_ZN13tlsf_analysis4eval5enums59_$LT$impl$u20$tlsf_analysis..eval..evaluator..Evaluator$GT$17compare_with_enum17h*
.text.*_ZN13tlsf_analysis4eval5enums59_$LT$impl$u20$tlsf_analysis..eval..evaluator..Evaluator$GT$7literal17h*
.text.*_ZN13tlsf_analysis4eval5loops59_$LT$impl$u20$tlsf_analysis..eval..evaluator..Evaluator$GT$3big17h*
.text.*_ZN13tlsf_analysis4eval5loops59_$LT$impl$u20$tlsf_analysis..eval..evaluator..Evaluator$GT$6domain17h*
.text.*_ZN13tlsf_analysis4eval5value5Store13import_shared17h*
.text.*_ZN13tlsf_analysis4eval8evaluate17h*
.text.*_ZN13tlsf_analysis4eval9evaluator9Evaluator13known_formula17h*
.text.*_ZN13tlsf_analysis4eval9evaluator9Evaluator16look_up_function17h*
.text.*_ZN13tlsf_analysis4eval9evaluator9Evaluator3bus17h*
.text.*_ZN13tlsf_analysis4eval9evaluator9Evaluator3new17h*
.text.*_ZN13tlsf_analysis4eval9evaluator9Evaluator4item17h*
.text.*_ZN13tlsf_analysis4eval9evaluator9Evaluator6global17h*
.text.*_ZN13tlsf_analysis4eval9evaluator9Evaluator7look_up17h*
.text.*_ZN13tlsf_analysis4eval9evaluator9Evaluator8constant17h*
.text.*_ZN13tlsf_analysis4eval9evaluator9Evaluator8frame_id17h*
.text.*_ZN13tlsf_analysis4host12declarations17h*
.text.*_ZN13tlsf_analysis4host4Host13with_database17h*
.text.*_ZN13tlsf_analysis4host4Host14set_parameters17h*
.text.*_ZN13tlsf_analysis4host4Host3new17h*
.text.*_ZN13tlsf_analysis4info4read17h*
.text.*_ZN13tlsf_analysis4info4read28_$u7b$$u7b$closure$u7d$$u7d$17h*
.text.*_ZN13tlsf_analysis4info4read28_$u7b$$u7b$closure$u7d$$u7d$28_$u7b$$u7b$closure$u7d$$u7d$17h*
.text.*_ZN13tlsf_analysis4info5field17h*
.text.*_ZN13tlsf_analysis4info5words17h*
.text.*_ZN13tlsf_analysis4info9semantics17h*
.text.*_ZN13tlsf_analysis5basic5Basic3new17h*
.text.*_ZN13tlsf_analysis5basic5Basic4size17h*
.text.*_ZN13tlsf_analysis5basic5Basic5write17h*
.text.*_ZN13tlsf_analysis5basic5Basic6header17h*
.text.*_ZN13tlsf_analysis5basic6writer6Writer11declaration17h*
.text.*_ZN13tlsf_analysis5basic6writer6Writer4open17h*
.text.*_ZN13tlsf_analysis5basic6writer6Writer6finish17h*
.text.*_ZN13tlsf_analysis5basic6writer6Writer7formula17h*
.text.*_ZN13tlsf_analysis5lints1_1_6__ctor17h*
.text.*_ZN13tlsf_analysis5lints1_85_$LT$impl$u20$salsa..ingredient..Jar$u20$for$u20$tlsf_analysis..lints..item_lints$GT$18create_ingredients17h*
.text.*_ZN13tlsf_analysis5lints7outline51_$LT$impl$u20$tlsf_analysis..analysis..Analysis$GT$12ignored_text17h*
.text.*_ZN13tlsf_analysis5lower11expressions8Lowering11leave_scope17h*
.text.*_ZN13tlsf_analysis5lower11expressions8Lowering13bind_distinct17h*
.text.*_ZN13tlsf_analysis5lower11expressions8Lowering19compound_with_stack17h*
.text.*_ZN13tlsf_analysis5lower11expressions8Lowering3big28_$u7b$$u7b$closure$u7d$$u7d$17h*
.text.*_ZN13tlsf_analysis5lower11expressions8Lowering4bind17h*
.text.*_ZN13tlsf_analysis5lower11expressions8Lowering4name17h*
.text.*_ZN13tlsf_analysis5lower11expressions8Lowering5chain17h*
.text.*_ZN13tlsf_analysis5lower11expressions8Lowering5exprs17h*
.text.*_ZN13tlsf_analysis5lower11expressions8Lowering5exprs28_$u7b$$u7b$closure$u7d$$u7d$17h*
.text.*_ZN13tlsf_analysis5lower11expressions8Lowering5paren17h*
.text.*_ZN13tlsf_analysis5lower11expressions8Lowering5rarer17h*
.text.*_ZN13tlsf_analysis5lower11expressions8Lowering6prefix17h*
.text.*_ZN13tlsf_analysis5lower1_1_6__ctor17h*
.text.*_ZN13tlsf_analysis5lower1_79_$LT$impl$u20$salsa..ingredient..Jar$u20$for$u20$tlsf_analysis..lower..body$GT$18create_ingredients17h*
.text.*_ZN13tlsf_analysis5lower1_85_$LT$impl$u20$salsa..ingredient..Jar$u20$for$u20$tlsf_analysis..lower..source_map$GT$18create_ingredients17h*
.text.*_ZN13tlsf_analysis5lower4Body8operands17h*
.text.*_ZN13tlsf_analysis5lower4body17h*
.text.*_ZN13tlsf_analysis5lower5items5lower17h*
.text.*_ZN13tlsf_analysis5lower5names5Names2id17h*
.text.*_ZN13tlsf_analysis5lower7repeats7Repeats8original17h*
.text.*_ZN13tlsf_analysis5types1_1_6__ctor17h*
.text.*_ZN13tlsf_analysis5types1_49_$LT$impl$u20$tlsf_analysis..types..signature$GT$13__salsa_fetch28_$u7b$$u7b$closure$u7d$$u7d$17h*
.text.*_ZN13tlsf_analysis5types1_80_$LT$impl$u20$salsa..ingredient..Jar$u20$for$u20$tlsf_analysis..types..infer$GT$18create_ingredients17h*
.text.*_ZN13tlsf_analysis5types1_84_$LT$impl$u20$salsa..ingredient..Jar$u20$for$u20$tlsf_analysis..types..signature$GT$18create_ingredients17h*
.text.*_ZN13tlsf_analysis5types1_86_$LT$impl$u20$salsa..ingredient..Jar$u20$for$u20$tlsf_analysis..types..infer_cycle$GT$18create_ingredients17h*
.text.*_ZN13tlsf_analysis5types5group14infer_together17h*
.text.*_ZN13tlsf_analysis5types5group5Group10generalise28_$u7b$$u7b$closure$u7d$$u7d$17h*
.text.*_ZN13tlsf_analysis5types5group5Group7compare17h*
.text.*_ZN13tlsf_analysis5types5rules56_$LT$impl$u20$tlsf_analysis..types..checker..Checker$GT$11instantiate17h*
.text.*_ZN13tlsf_analysis5types5rules56_$LT$impl$u20$tlsf_analysis..types..checker..Checker$GT$6lookup17h*
.text.*_ZN13tlsf_analysis5types5rules56_$LT$impl$u20$tlsf_analysis..types..checker..Checker$GT$6prefix17h*
.text.*_ZN13tlsf_analysis5types5unify7Unifier5unify17h*
.text.*_ZN13tlsf_analysis5types7checker7Checker13infer_through17h*
.text.*_ZN13tlsf_analysis5types7checker7Checker17expect_no_signals17h*
.text.*_ZN13tlsf_analysis5types7checker7Checker4root17h*
.text.*_ZN13tlsf_analysis5types7checker7Checker7formula17h*
.text.*_ZN13tlsf_analysis5types7checker7Checker7numbers17h*
.text.*_ZN13tlsf_analysis5types7type_of17h*
.text.*_ZN13tlsf_analysis5types8is_sound17h*
.text.*_ZN13tlsf_analysis6errors11split_index17h*
.text.*_ZN13tlsf_analysis6errors1_1_6__ctor17h*
.text.*_ZN13tlsf_analysis6errors1_81_$LT$impl$u20$salsa..ingredient..Jar$u20$for$u20$tlsf_analysis..errors..check$GT$18create_ingredients17h*
.text.*_ZN13tlsf_analysis6errors1_95_$LT$impl$u20$salsa..ingredient..Jar$u20$for$u20$tlsf_analysis..errors..possible_collisions$GT$17id_struct_type_id17h*
.text.*_ZN13tlsf_analysis6errors1_95_$LT$impl$u20$salsa..ingredient..Jar$u20$for$u20$tlsf_analysis..errors..possible_collisions$GT$18create_ingredients17h*
.text.*_ZN13tlsf_analysis6errors51_$LT$impl$u20$tlsf_analysis..analysis..Analysis$GT$16errors_and_steps17h*
.text.*_ZN13tlsf_analysis6errors5check17h*
.text.*_ZN13tlsf_analysis6export4tlsf10lost_split17h*
.text.*_ZN13tlsf_analysis7formula5arena5Arena12look_up_atom17h*
.text.*_ZN13tlsf_analysis7formula5arena5Arena4fold17h*
.text.*_ZN13tlsf_analysis7formula5arena5Arena4push17h*
.text.*_ZN13tlsf_analysis7formula5arena5Arena6binary17h*
.text.*_ZN13tlsf_analysis7formula5arena5Arena6symbol17h*
.text.*_ZN13tlsf_analysis7formula5arena5Arena7look_up17h*
.text.*_ZN13tlsf_analysis7formula5arena5Index2of17h*
.text.*_ZN13tlsf_analysis7formula5atoms7AtomIds13get_or_insert17h*
.text.*_ZN13tlsf_analysis7formula9conjuncts54_$LT$impl$u20$tlsf_analysis..formula..arena..Arena$GT$6extent17h*
.text.*_ZN13tlsf_analysis7resolve1_1_6__ctor17h*
.text.*_ZN13tlsf_analysis7resolve1_82_$LT$impl$u20$salsa..ingredient..Jar$u20$for$u20$tlsf_analysis..resolve..scope$GT$17id_struct_type_id17h*
.text.*_ZN13tlsf_analysis7resolve1_82_$LT$impl$u20$salsa..ingredient..Jar$u20$for$u20$tlsf_analysis..resolve..scope$GT$18create_ingredients17h*
.text.*_ZN13tlsf_analysis7resolve1_84_$LT$impl$u20$salsa..ingredient..Jar$u20$for$u20$tlsf_analysis..resolve..resolve$GT$18create_ingredients17h*
.text.*_ZN13tlsf_analysis7resolve5Scope7declare17h*
.text.*_ZN13tlsf_analysis7resolve5scope17h*
.text.*_ZN13tlsf_analysis7resolve7resolve17h*
.text.*_ZN13tlsf_analysis7wording7excerpt17h*
.text.*_ZN13tlsf_analysis7wording7grouped17h*
.text.*_ZN13tlsf_analysis8analysis8Analysis16check_parameters17h*
.text.*_ZN13tlsf_analysis8analysis8Analysis5query28_$u7b$$u7b$closure$u7d$$u7d$17h*
.text.*_ZN13tlsf_analysis9expansion51_$LT$impl$u20$tlsf_analysis..analysis..Analysis$GT$21has_only_1_0_sections17h*
.text.*_ZN13tlsf_analysis9expansion51_$LT$impl$u20$tlsf_analysis..analysis..Analysis$GT$7signals17h*
.text.*_ZN13tlsf_analysis9expansion51_$LT$impl$u20$tlsf_analysis..analysis..Analysis$GT$9expansion17h*
.text.*_ZN13tlsf_analysis9piecewise9Piecewise2of17h*
.text.*_ZN36_$LT$T$u20$as$u20$core..any..Any$GT$7type_id17h*
.text.*_ZN3std2io19default_read_to_end17h*
.text.*_ZN3std2io8buffered9bufwriter18BufWriter$LT$W$GT$9flush_buf17h*
.text.*_ZN3std3sys12thread_local6native4lazy20Storage$LT$T$C$D$GT$16get_or_init_slow17h*
.text.*_ZN3std4sync4once4Once15call_once_force28_$u7b$$u7b$closure$u7d$$u7d$17h*
.text.*_ZN3std4sync9once_lock17OnceLock$LT$T$GT$10initialize17h*
.text.*_ZN43_$LT$T$u20$as$u20$inventory..ErasedNode$GT$6submit17h*
.text.*_ZN44_$LT$$RF$T$u20$as$u20$core..fmt..Display$GT$3fmt17h*
.text.*_ZN4core3any6TypeId2of17h*
.text.*_ZN4core3any9type_name17h*
.text.*_ZN4core3ops8function6FnOnce9call_once17h*
.text.*_ZN4core3ptr115drop_in_place$LT$std..io..buffered..bufwriter..BufWriter$LT$alloc..boxed..Box$LT$dyn$u20$std..io..Write$GT$$GT$$GT$17h*
.text.*_ZN4core3ptr150drop_in_place$LT$std..collections..hash..map..HashMap$LT$tlsf_analysis..db..Item$C$tlsf_analysis..types..Signature$C$rustc_hash..FxBuildHasher$GT$$GT$17h*
.text.*_ZN4core3ptr177drop_in_place$LT$core..iter..adapters..flatten..Flatten$LT$core..array..iter..IntoIter$LT$core..option..Option$LT$tlsf_analysis..diagnostic..Diagnostic$GT$$C$2_usize$GT$$GT$$GT$17h*
.text.*_ZN4core3ptr34drop_in_place$LT$std..fs..File$GT$17h*
.text.*_ZN4core3ptr48drop_in_place$LT$tlsf_analysis..basic..Basic$GT$17h*
.text.*_ZN4core3ptr48drop_in_place$LT$tlsf_analysis..db..Database$GT$17h*
.text.*_ZN4core3ptr48drop_in_place$LT$tlsf_syntax..greens..Greens$GT$17h*
.text.*_ZN4core3ptr51drop_in_place$LT$salsa..zalsa_local..ZalsaLocal$GT$17h*
.text.*_ZN4core3ptr52drop_in_place$LT$tlsf_analysis..types..Inference$GT$17h*
.text.*_ZN4core3ptr53drop_in_place$LT$salsa..active_query..ActiveQuery$GT$17h*
.text.*_ZN4core3ptr55drop_in_place$LT$tlsf_analysis..eval..failure..Link$GT$17h*
.text.*_ZN4core3ptr55drop_in_place$LT$tlsf_analysis..specification..Info$GT$17h*
.text.*_ZN4core3ptr56drop_in_place$LT$tlsf_analysis..expansion..Expansion$GT$17h*
.text.*_ZN4core3ptr60drop_in_place$LT$tlsf_analysis..eval..failure..Unwinding$GT$17h*
.text.*_ZN4core3ptr65drop_in_place$LT$alloc..vec..Vec$LT$alloc..string..String$GT$$GT$17h*
.text.*_ZN4core3ptr79drop_in_place$LT$alloc..vec..Vec$LT$$LP$alloc..string..String$C$i64$RP$$GT$$GT$17h*
.text.*_ZN4core3ptr80drop_in_place$LT$alloc..vec..Vec$LT$tlsf_analysis..specification..Signal$GT$$GT$17h*
.text.*_ZN4core3ptr80drop_in_place$LT$std..sync..once_lock..OnceLock$LT$line_index..LineIndex$GT$$GT$17h*
.text.*_ZN4core3ptr81drop_in_place$LT$alloc..vec..Vec$LT$tlsf_analysis..diagnostic..Diagnostic$GT$$GT$17h*
.text.*_ZN4core3ptr82drop_in_place$LT$alloc..boxed..Box$LT$tlsf_analysis..formula..arena..Index$GT$$GT$17h*
.text.*_ZN4core3ptr83drop_in_place$LT$alloc..vec..Vec$LT$tlsf_analysis..specification..EnumValue$GT$$GT$17h*
.text.*_ZN4core3ptr84drop_in_place$LT$core..option..Option$LT$tlsf_analysis..piecewise..Piecewise$GT$$GT$17h*
.text.*_ZN4core3ptr85drop_in_place$LT$salsa..storage..StorageHandle$LT$tlsf_analysis..db..Database$GT$$GT$17h*
.text.*_ZN4core3ptr86drop_in_place$LT$alloc..vec..into_iter..IntoIter$LT$std..ffi..os_str..OsString$GT$$GT$17h*
.text.*_ZN4core3ptr92drop_in_place$LT$alloc..collections..btree..map..BTreeMap$LT$smol_str..SmolStr$C$i64$GT$$GT$17h*
.text.*_ZN4core3ptr93drop_in_place$LT$$u5b$alloc..boxed..Box$LT$dyn$u20$salsa..ingredient..Ingredient$GT$$u5d$$GT$17h*
.text.*_ZN4core3str21_$LT$impl$u20$str$GT$12trim_matches17h*
.text.*_ZN4core3str21_$LT$impl$u20$str$GT$18trim_start_matches17h*
.text.*_ZN4core4iter6traits8iterator8Iterator3nth17h*
.text.*_ZN4core4iter6traits8iterator8Iterator4find17h*
.text.*_ZN4core5slice4sort6shared9smallsort25insertion_sort_shift_left17h*
.text.*_ZN4tlsf3cli5files12plain_stdout17h*
.text.*_ZN4tlsf3cli5files4read17h*
.text.*_ZN4tlsf3cli6expand6expand17h*
.text.*_ZN4tlsf3cli6report4show17h*
.text.*_ZN4tlsf3cli7options10assignment17h*
.text.*_ZN4tlsf3cli7options3Job4open17h*
.text.*_ZN4tlsf3cli7options3Job4read17h*
.text.*_ZN4tlsf3cli7options6number17h*
.text.*_ZN4tlsf4heap16prepare_for_text17h*
.text.*_ZN4tlsf8encoding6decode17h*
.text.*_ZN52_$LT$T$u20$as$u20$salsa..database..AsDynDatabase$GT$15as_dyn_database17h*
.text.*_ZN54_$LT$smol_str..SmolStr$u20$as$u20$core..hash..Hash$GT$4hash17h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex17h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex6state117h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex6state317h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex6state617h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex6state817h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex7state1017h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex7state1217h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex7state2317h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex7state2517h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex7state9517h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex8state10417h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex8state10617h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex8state10717h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex8state11317h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex8state11417h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex8state12317h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex8state12417h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex8state13017h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex8state13217h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex8state13517h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex8state13617h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex8state13817h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex8state13917h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex8state14017h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex8state14317h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex8state14517h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex8state14717h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex8state15017h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex8state15217h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex8state15317h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex8state15417h*
.text.*_ZN56_$LT$tlsf_syntax..lexer..Raw$u20$as$u20$logos..Logos$GT$3lex8state15517h*
.text.*_ZN5alloc11collections5btree3map25IntoIter$LT$K$C$V$C$A$GT$10dying_next17h*
.text.*_ZN5alloc3str17join_generic_copy17h*
.text.*_ZN5alloc3str21_$LT$impl$u20$str$GT$7replace17h*
.text.*_ZN5alloc4sync16Arc$LT$T$C$A$GT$9drop_slow17h*
.text.*_ZN5alloc7raw_vec19RawVec$LT$T$C$A$GT$8grow_one17h*
.text.*_ZN5alloc7raw_vec20RawVecInner$LT$A$GT$11finish_grow17h*
.text.*_ZN5alloc7raw_vec20RawVecInner$LT$A$GT$7reserve21do_reserve_and_handle17h*
.text.*_ZN5salsa10ingredient10Ingredient31requires_reset_for_new_revision17h*
.text.*_ZN5salsa11zalsa_local10ZalsaLocal13allocate_cold17h*
.text.*_ZN5salsa11zalsa_local10ZalsaLocal21record_unfilled_pages17h*
.text.*_ZN5salsa11zalsa_local10ZalsaLocal3new17h*
.text.*_ZN5salsa11zalsa_local14QueryRevisions29discard_edges_if_never_change17h*
.text.*_ZN5salsa11zalsa_local16ActiveQueryGuard8complete17h*
.text.*_ZN5salsa12active_query10QueryStack4grow17h*
.text.*_ZN5salsa12active_query12QueryEdgeSet6insert17h*
.text.*_ZN5salsa16ingredient_cache3imp24get_or_create_index_slow17h*
.text.*_ZN5salsa5input23IngredientImpl$LT$C$GT$5field17h*
.text.*_ZN5salsa5table4memo7storage56_$LT$impl$u20$salsa..table..memo..MemoTableWithTypes$GT$10store_slow17h*
.text.*_ZN5salsa5table4memo7storage56_$LT$impl$u20$salsa..table..memo..MemoTableWithTypes$GT$7promote17h*
.text.*_ZN5salsa5table5Table18fetch_or_push_page17h*
.text.*_ZN5salsa5table5Table18take_non_full_page17h*
.text.*_ZN5salsa5zalsa13ZalsaDatabase6zalsas17h*
.text.*_ZN5salsa5zalsa5Zalsa12new_revision17h*
.text.*_ZN5salsa5zalsa5Zalsa26next_memo_ingredient_index17h*
.text.*_ZN5salsa6attach12attach_query17h*
.text.*_ZN5salsa7storage17Storage$LT$Db$GT$13cancel_others17h*
.text.*_ZN5salsa7storage17Storage$LT$Db$GT$3new17h*
.text.*_ZN5salsa7storage59_$LT$impl$u20$salsa..zalsa..ZalsaDatabase$u20$for$u20$T$GT$5zalsa17h*
.text.*_ZN5salsa8function19maybe_changed_after51_$LT$impl$u20$salsa..function..memo..MemoHeader$GT$11verify_memo17h*
.text.*_ZN5salsa8function19maybe_changed_after51_$LT$impl$u20$salsa..function..memo..MemoHeader$GT$24shallow_verify_memo_cold17h*
.text.*_ZN5salsa8function4sync10ClaimGuard9drop_impl17h*
.text.*_ZN5salsa8function4sync9SyncTable3new17h*
.text.*_ZN5salsa8function4sync9SyncTable9try_claim17h*
.text.*_ZN5salsa8function5fetch58_$LT$impl$u20$salsa..function..IngredientImpl$LT$C$GT$$GT$17refresh_memo_cold17h*
.text.*_ZN5salsa8function5fetch58_$LT$impl$u20$salsa..function..IngredientImpl$LT$C$GT$$GT$5fetch17h*
.text.*_ZN5salsa8function7execute58_$LT$impl$u20$salsa..function..IngredientImpl$LT$C$GT$$GT$7execute17h*
.text.*_ZN5salsa8interned10new_shards17h*
.text.*_ZN5salsa8interned22RevisionQueue$LT$R$GT$11record_cold17h*
.text.*_ZN5salsa8interned23IngredientImpl$LT$C$GT$12insert_value5inner17h*
.text.*_ZN61_$LT$$u5b$V$u5d$$u20$as$u20$alloc..slice..Concat$LT$T$GT$$GT$6concat17h*
.text.*_ZN66_$LT$tlsf_analysis..db..Database$u20$as$u20$core..clone..Clone$GT$5clone17h*
.text.*_ZN69_$LT$tlsf_analysis..db..Database$u20$as$u20$tlsf_analysis..db..Db$GT$15check_cancelled17h*
.text.*_ZN69_$LT$tlsf_analysis..db..Database$u20$as$u20$tlsf_analysis..db..Db$GT$25zalsa_register_downcaster17h*
.text.*_ZN6boxcar3vec3raw12Vec$LT$T$GT$4push17h*
.text.*_ZN6boxcar7buckets21allocate_race_and_get17h*
.text.*_ZN73_$LT$salsa..input..JarImpl$LT$C$GT$$u20$as$u20$salsa..ingredient..Jar$GT$17id_struct_type_id17h*
.text.*_ZN73_$LT$salsa..input..JarImpl$LT$C$GT$$u20$as$u20$salsa..ingredient..Jar$GT$18create_ingredients17h*
.text.*_ZN73_$LT$tlsf..heap..Advising$u20$as$u20$core..alloc..global..GlobalAlloc$GT$5alloc17h*
.text.*_ZN74_$LT$tlsf_analysis..types..Inference$u20$as$u20$core..default..Default$GT$7default17h*
.text.*_ZN76_$LT$tlsf_analysis..specification..Machine$u20$as$u20$core..fmt..Display$GT$3fmt17h*
.text.*_ZN79_$LT$tlsf_analysis..formula..arena..Arena$u20$as$u20$core..default..Default$GT$7default17h*
.text.*_ZN83_$LT$std..io..buffered..bufwriter..BufWriter$LT$W$GT$$u20$as$u20$std..io..Write$GT$9write_all17h*
.text.*_ZN86_$LT$tlsf_analysis..specification..Semantics$u20$as$u20$core..str..traits..FromStr$GT$8from_str17h*
.text.*_ZN86_$LT$tlsf_analysis..specification..Semantics$u20$as$u20$core..str..traits..FromStr$GT$8from_str28_$u7b$$u7b$closure$u7d$$u7d$17h*
.text.*_ZN87_$LT$salsa..input..IngredientImpl$LT$C$GT$$u20$as$u20$salsa..ingredient..Ingredient$GT$16ingredient_index17h*
.text.*_ZN87_$LT$salsa..input..IngredientImpl$LT$C$GT$$u20$as$u20$salsa..ingredient..Ingredient$GT$16memo_table_types17h*
.text.*_ZN87_$LT$salsa..input..IngredientImpl$LT$C$GT$$u20$as$u20$salsa..ingredient..Ingredient$GT$21initialize_memo_types17h*
.text.*_ZN8smol_str4Repr3new17h*
.text.*_ZN90_$LT$salsa..function..IngredientImpl$LT$C$GT$$u20$as$u20$salsa..ingredient..Ingredient$GT$11as_function17h*
.text.*_ZN90_$LT$salsa..function..IngredientImpl$LT$C$GT$$u20$as$u20$salsa..ingredient..Ingredient$GT$16ingredient_index17h*
.text.*_ZN90_$LT$salsa..function..IngredientImpl$LT$C$GT$$u20$as$u20$salsa..ingredient..Ingredient$GT$22reset_for_new_revision17h*
.text.*_ZN90_$LT$salsa..function..IngredientImpl$LT$C$GT$$u20$as$u20$salsa..ingredient..Ingredient$GT$31requires_reset_for_new_revision17h*
.text.*_ZN90_$LT$salsa..interned..IngredientImpl$LT$C$GT$$u20$as$u20$salsa..ingredient..Ingredient$GT$16ingredient_index17h*
.text.*_ZN90_$LT$salsa..interned..IngredientImpl$LT$C$GT$$u20$as$u20$salsa..ingredient..Ingredient$GT$16memo_table_types17h*
.text.*_ZN90_$LT$salsa..interned..IngredientImpl$LT$C$GT$$u20$as$u20$salsa..ingredient..Ingredient$GT$21initialize_memo_types17h*
.text.*_ZN96_$LT$salsa..function..IngredientImpl$LT$C$GT$$u20$as$u20$salsa..function..FunctionIngredient$GT$15memo_entry_type17h*
.text.*_ZN96_$LT$tlsf_analysis..types.._..infer_Configuration_$u20$as$u20$salsa..function..Configuration$GT$7execute6inner_28_$u7b$$u7b$closure$u7d$$u7d$17h*
.text.*_ZN9hashbrown3map28HashMap$LT$K$C$V$C$S$C$A$GT$3get17h*
.text.*_ZN9hashbrown3map28HashMap$LT$K$C$V$C$S$C$A$GT$6insert17h*
.text.*_ZN9hashbrown3raw13RawTableInner17find_insert_index17h*
.text.*_ZN9hashbrown3raw13RawTableInner22fallible_with_capacity17h*
.text.*_ZN9hashbrown3raw21RawTable$LT$T$C$A$GT$14reserve_rehash17h*
.text.*_ZN9hashbrown3raw21RawTable$LT$T$C$A$GT$4find17h*
)
*(.text.*tlsf_syntax* .text.*reserve_rehash* .text.*driftsort_main*)
*(
.text.*_RNvMs3_NtCs*_5alloc7raw_vecINtB*_6RawVecINtNtNtCs*_5gimli4read4unit14AttributeValueINtNtB*_12endian_slice11EndianSliceNtNtB*_9endianity12LittleEndianEjEE8grow_oneCs*_3std
.text.*_RNvXsw_NtNtCs*_4core3str7patternNtB*_11StrSearcherNtB*_15ReverseSearcher9next_back
.text.*_ZN109_$LT$annotate_snippets..snippet..Message$u20$as$u20$annotate_snippets..renderer..graphics..MessageOrTitle$GT$15footnote_marker17h*
.text.*_ZN116_$LT$core..iter..adapters..flatten..FlattenCompat$LT$I$C$U$GT$$u20$as$u20$core..iter..traits..iterator..Iterator$GT$4next17h*
.text.*_ZN129_$LT$clap_builder..builder..value_parser..PathBufValueParser$u20$as$u20$clap_builder..builder..value_parser..TypedValueParser$GT$5parse17h*
.text.*_ZN12clap_builder4util8flat_map18Entry$LT$K$C$V$GT$9or_insert17h*
.text.*_ZN12clap_builder4util8flat_map20FlatMap$LT$K$C$V$GT$12remove_entry17h*
.text.*_ZN12clap_builder4util9any_value8AnyValue13downcast_into17h*
.text.*_ZN12clap_builder6output5usage5Usage23get_required_usage_from17h*
.text.*_ZN12clap_builder6parser11arg_matcher10ArgMatcher10add_val_to17h*
.text.*_ZN12clap_builder6parser11arg_matcher10ArgMatcher10subcommand17h*
.text.*_ZN12clap_builder6parser11arg_matcher10ArgMatcher21fill_in_global_values17h*
.text.*_ZN12clap_builder6parser11arg_matcher10ArgMatcher6remove17h*
.text.*_ZN12clap_builder6parser6parser6Parser12add_defaults17h*
.text.*_ZN12clap_builder6parser6parser6Parser15parse_opt_value17h*
.text.*_ZN12clap_builder6parser6parser6Parser15push_arg_values17h*
.text.*_ZN12clap_builder6parser6parser6Parser15resolve_pending17h*
.text.*_ZN12clap_builder6parser6parser6Parser16get_matches_with17h*
.text.*_ZN12clap_builder6parser6parser6Parser16start_custom_arg17h*
.text.*_ZN12clap_builder6parser6parser6Parser19possible_subcommand17h*
.text.*_ZN12clap_builder6parser6parser6Parser5react17h*
.text.*_ZN12clap_builder6parser7matches11arg_matches10ArgMatches14try_remove_one17h*
.text.*_ZN12clap_builder6parser7matches11matched_arg10MatchedArg13new_val_group17h*
.text.*_ZN12clap_builder6parser7matches11matched_arg10MatchedArg17into_vals_flatten17h*
.text.*_ZN12clap_builder6parser9validator23gather_direct_conflicts17h*
.text.*_ZN12clap_builder6parser9validator9Conflicts16gather_conflicts17h*
.text.*_ZN12clap_builder6parser9validator9Validator8validate17h*
.text.*_ZN12clap_builder7builder3arg3Arg10value_name17h*
.text.*_ZN12clap_builder7builder3arg3Arg12value_parser17h*
.text.*_ZN12clap_builder7builder3arg3Arg13default_value17h*
.text.*_ZN12clap_builder7builder3arg3Arg4help17h*
.text.*_ZN12clap_builder7builder7command7Command10after_help17h*
.text.*_ZN12clap_builder7builder7command7Command11_build_self17h*
.text.*_ZN12clap_builder7builder7command7Command14required_graph17h*
.text.*_ZN12clap_builder7builder7command7Command17_build_subcommand17h*
.text.*_ZN12clap_builder7builder7command7Command21_propagate_subcommand17h*
.text.*_ZN12clap_builder7builder7command7Command3arg17h*
.text.*_ZN12clap_builder7builder7command7Command5about17h*
.text.*_ZN12clap_builder7builder7command7Command9_do_parse17h*
.text.*_ZN12clap_builder7mkeymap7MKeyMap4push17h*
.text.*_ZN140_$LT$clap_builder..builder..value_parser..RangedI64ValueParser$LT$T$GT$$u20$as$u20$clap_builder..builder..value_parser..TypedValueParser$GT$9parse_ref17h*
.text.*_ZN140_$LT$clap_builder..builder..value_parser..RangedU64ValueParser$LT$T$GT$$u20$as$u20$clap_builder..builder..value_parser..TypedValueParser$GT$9parse_ref17h*
.text.*_ZN4core3ptr106drop_in_place$LT$alloc..vec..Vec$LT$alloc..vec..Vec$LT$clap_builder..util..any_value..AnyValue$GT$$GT$$GT$17h*
.text.*_ZN4core3ptr127drop_in_place$LT$core..option..Option$LT$alloc..vec..into_iter..IntoIter$LT$clap_builder..util..any_value..AnyValue$GT$$GT$$GT$17h*
.text.*_ZN4core3ptr168drop_in_place$LT$core..iter..adapters..flatten..Flatten$LT$alloc..vec..into_iter..IntoIter$LT$alloc..vec..Vec$LT$clap_builder..util..any_value..AnyValue$GT$$GT$$GT$$GT$17h*
.text.*_ZN4core3ptr178drop_in_place$LT$core..iter..adapters..flatten..Flatten$LT$alloc..vec..into_iter..IntoIter$LT$core..option..Option$LT$clap_builder..builder..styled_str..StyledStr$GT$$GT$$GT$$GT$17h*
.text.*_ZN4core3ptr221drop_in_place$LT$alloc..vec..Vec$LT$$LP$clap_builder..util..id..Id$C$clap_builder..builder..arg_predicate..ArgPredicate$C$core..option..Option$LT$alloc..vec..Vec$LT$clap_builder..builder..os_str..OsStr$GT$$GT$$RP$$GT$$GT$17h*
.text.*_ZN4core3ptr49drop_in_place$LT$tlsf..cli..expand..Arguments$GT$17h*
.text.*_ZN4core3ptr52drop_in_place$LT$clap_builder..builder..arg..Arg$GT$17h*
.text.*_ZN4core3ptr60drop_in_place$LT$clap_builder..builder..command..Command$GT$17h*
.text.*_ZN4core3ptr62drop_in_place$LT$clap_builder..parser..parser..ParseResult$GT$17h*
.text.*_ZN4core3ptr63drop_in_place$LT$clap_builder..builder..arg_group..ArgGroup$GT$17h*
.text.*_ZN4core3ptr70drop_in_place$LT$alloc..vec..Vec$LT$std..ffi..os_str..OsString$GT$$GT$17h*
.text.*_ZN4core3ptr75drop_in_place$LT$alloc..vec..Vec$LT$clap_builder..builder..arg..Arg$GT$$GT$17h*
.text.*_ZN4core3ptr75drop_in_place$LT$clap_builder..parser..matches..arg_matches..ArgMatches$GT$17h*
.text.*_ZN4core3ptr75drop_in_place$LT$clap_builder..parser..matches..matched_arg..MatchedArg$GT$17h*
.text.*_ZN4core3ptr83drop_in_place$LT$alloc..vec..Vec$LT$clap_builder..builder..command..Command$GT$$GT$17h*
.text.*_ZN4core3ptr83drop_in_place$LT$alloc..vec..Vec$LT$clap_builder..util..any_value..AnyValue$GT$$GT$17h*
.text.*_ZN4core3ptr86drop_in_place$LT$alloc..vec..Vec$LT$clap_builder..builder..arg_group..ArgGroup$GT$$GT$17h*
.text.*_ZN4core3ptr98drop_in_place$LT$alloc..vec..Vec$LT$clap_builder..parser..matches..matched_arg..MatchedArg$GT$$GT$17h*
.text.*_ZN4core5error5Error5cause17h*
.text.*_ZN4tlsf3cli11run_command17h*
.text.*_ZN4tlsf3cli5files19refuse_to_overwrite17h*
.text.*_ZN50_$LT$T$u20$as$u20$core..convert..Into$LT$U$GT$$GT$4into17h*
.text.*_ZN67_$LT$std..ffi..os_str..OsStr$u20$as$u20$clap_lex..ext..OsStrExt$GT$10split_once17h*
.text.*_ZN73_$LT$P$u20$as$u20$clap_builder..builder..value_parser..AnyValueParser$GT$10parse_ref_17h*
.text.*_ZN73_$LT$P$u20$as$u20$clap_builder..builder..value_parser..AnyValueParser$GT$7type_id17h*
.text.*_ZN75_$LT$F$u20$as$u20$clap_builder..builder..value_parser..TypedValueParser$GT$9parse_ref17h*
.text.*_ZN77_$LT$tlsf..cli..Arguments$u20$as$u20$clap_builder..derive..CommandFactory$GT$7command17h*
.text.*_ZN79_$LT$tlsf..cli..options..LimitOptions$u20$as$u20$clap_builder..derive..Args$GT$12augment_args17h*
.text.*_ZN87_$LT$tlsf..cli..options..SpecificationOptions$u20$as$u20$clap_builder..derive..Args$GT$12augment_args17h*
.text.*_ZN89_$LT$tlsf..cli..options..LimitOptions$u20$as$u20$clap_builder..derive..FromArgMatches$GT$20from_arg_matches_mut17h*
.text.*_ZN97_$LT$tlsf..cli..options..SpecificationOptions$u20$as$u20$clap_builder..derive..FromArgMatches$GT$20from_arg_matches_mut17h*
)
*(
.text.*_RNvXs1H_NtCs*_5alloc6stringxNtB*_12SpecToString14spec_to_string.10857
.text.*_RNvXs8_NtNtNtCs*_4core3fmt3num3impmNtB*_7Display3fmt
.text.*_ZN104_$LT$core..iter..adapters..cloned..Cloned$LT$I$GT$$u20$as$u20$core..iter..traits..iterator..Iterator$GT$4next17h*
.text.*_ZN104_$LT$core..iter..adapters..cloned..Cloned$LT$I$GT$$u20$as$u20$core..iter..traits..iterator..Iterator$GT$9size_hint17h*
.text.*_ZN126_$LT$clap_builder..builder..value_parser..BoolValueParser$u20$as$u20$clap_builder..builder..value_parser..TypedValueParser$GT$9parse_ref17h*
.text.*_ZN128_$LT$clap_builder..builder..value_parser..StringValueParser$u20$as$u20$clap_builder..builder..value_parser..TypedValueParser$GT$5parse17h*
.text.*_ZN12clap_builder6parser7matches11arg_matches10ArgMatches15try_remove_many17h*
.text.*_ZN12clap_builder7builder14possible_value13PossibleValue7matches17h*
.text.*_ZN12clap_builder7builder3arg3Arg9long_help17h*
.text.*_ZN12clap_builder7builder9arg_group8ArgGroup4args17h*
.text.*_ZN135_$LT$clap_builder..builder..value_parser..EnumValueParser$LT$E$GT$$u20$as$u20$clap_builder..builder..value_parser..TypedValueParser$GT$9parse_ref17h*
.text.*_ZN13tlsf_analysis4eval5calls59_$LT$impl$u20$tlsf_analysis..eval..evaluator..Evaluator$GT$11failed_call17h*
.text.*_ZN13tlsf_analysis4eval5loops59_$LT$impl$u20$tlsf_analysis..eval..evaluator..Evaluator$GT$16for_each_binding17h*
.text.*_ZN13tlsf_analysis4eval5value5Store4show17h*
.text.*_ZN13tlsf_analysis4eval7failure59_$LT$impl$u20$tlsf_analysis..eval..evaluator..Evaluator$GT$7inherit17h*
.text.*_ZN13tlsf_analysis4eval7failure59_$LT$impl$u20$tlsf_analysis..eval..evaluator..Evaluator$GT$7passing17h*
.text.*_ZN13tlsf_analysis4eval7origins4Walk11conjunction17h*
.text.*_ZN13tlsf_analysis4eval7origins4Walk11conjunction28_$u7b$$u7b$closure$u7d$$u7d$17h*
.text.*_ZN13tlsf_analysis6export13specification17h*
.text.*_ZN13tlsf_analysis6export4walk17operands_and_work17h*
.text.*_ZN13tlsf_analysis6export4walk7changed17h*
.text.*_ZN13tlsf_analysis6export5names5Names2of17h*
.text.*_ZN13tlsf_analysis6export5names5Names3new17h*
.text.*_ZN13tlsf_analysis6export5names5Names5check17h*
.text.*_ZN13tlsf_analysis6export5print7Printer5whole17h*
.text.*_ZN13tlsf_analysis6export5print7Printer6inside17h*
.text.*_ZN13tlsf_analysis6export5print7Printer7literal17h*
.text.*_ZN13tlsf_analysis6export5print7Printer7operand17h*
.text.*_ZN13tlsf_analysis6export5print7Printer8spelling17h*
.text.*_ZN13tlsf_analysis6export6Export5write17h*
.text.*_ZN13tlsf_analysis6export6export17h*
.text.*_ZN13tlsf_analysis6export7formats4page4Page10formula_at17h*
.text.*_ZN13tlsf_analysis6export7formats4page4Page4list17h*
.text.*_ZN13tlsf_analysis6export7formats6Format5named17h*
.text.*_ZN13tlsf_analysis6export7formats7layouts5lines17h*
.text.*_ZN13tlsf_analysis6export7meaning13make_standard17h*
.text.*_ZN13tlsf_analysis6export7meaning13restore_lines17h*
.text.*_ZN13tlsf_analysis6export7meaning16split_strict_1_017h*
.text.*_ZN13tlsf_analysis6export7meaning17convert_semantics17h*
.text.*_ZN13tlsf_analysis6export7meaning4side17h*
.text.*_ZN13tlsf_analysis6export7meaning6always17h*
.text.*_ZN13tlsf_analysis6export7meaning7implies17h*
.text.*_ZN13tlsf_analysis6export7meaning8Sections5frame28_$u7b$$u7b$closure$u7d$$u7d$17h*
.text.*_ZN13tlsf_analysis6export7meaning8formulas17h*
.text.*_ZN13tlsf_analysis6export7options7Options5check17h*
.text.*_ZN13tlsf_analysis6export8document6groups17h*
.text.*_ZN13tlsf_analysis6export9transform4Plan3run17h*
.text.*_ZN13tlsf_analysis6export9transform6remove3run17h*
.text.*_ZN13tlsf_analysis6export9transform6remove7Builder8globally17h*
.text.*_ZN13tlsf_analysis6export9transform8negation4Pass4step17h*
.text.*_ZN13tlsf_analysis6export9transform8negation6negate17h*
.text.*_ZN13tlsf_analysis7formula5arena5Arena6import17h*
.text.*_ZN13tlsf_analysis7formula5arena5Arena9reachable17h*
.text.*_ZN13tlsf_analysis9expansion51_$LT$impl$u20$tlsf_analysis..analysis..Analysis$GT$13specification17h*
.text.*_ZN13tlsf_analysis9expansion9Expansion13specification17h*
.text.*_ZN13tlsf_analysis9expansion9Expansion7origins17h*
.text.*_ZN141_$LT$clap_builder..builder..value_parser..TryMapValueParser$LT$P$C$F$GT$$u20$as$u20$clap_builder..builder..value_parser..TypedValueParser$GT$9parse_ref17h*
.text.*_ZN4core3ptr110drop_in_place$LT$core..option..Option$LT$alloc..boxed..Box$LT$tlsf_analysis..formula..arena..Index$GT$$GT$$GT$17h*
.text.*_ZN4core3ptr207drop_in_place$LT$clap_builder..builder..value_parser..TryMapValueParser$LT$clap_builder..builder..value_parser..PossibleValuesParser$C$tlsf..cli..export..convert..formats..$u7b$$u7b$closure$u7d$$u7d$$GT$$GT$17h*
.text.*_ZN4core3ptr296drop_in_place$LT$core..iter..adapters..map..Map$LT$core..iter..adapters..chain..Chain$LT$alloc..vec..into_iter..IntoIter$LT$smol_str..SmolStr$GT$$C$core..iter..sources..repeat..Repeat$LT$smol_str..SmolStr$GT$$GT$$C$tlsf_analysis..expansion..Expansion..origins..$u7b$$u7b$closure$u7d$$u7d$$GT$$GT$17h*
.text.*_ZN4core3ptr48drop_in_place$LT$tlsf_analysis..export..Body$GT$17h*
.text.*_ZN4core3ptr54drop_in_place$LT$tlsf_analysis..eval..value..Store$GT$17h*
.text.*_ZN4core3ptr56drop_in_place$LT$tlsf..cli..export..convert..Writing$GT$17h*
.text.*_ZN4core3ptr56drop_in_place$LT$tlsf_analysis..export..names..Names$GT$17h*
.text.*_ZN4core3ptr57drop_in_place$LT$tlsf_analysis..export..names..Naming$GT$17h*
.text.*_ZN4core3ptr57drop_in_place$LT$tlsf_analysis..formula..arena..Arena$GT$17h*
.text.*_ZN4core3ptr58drop_in_place$LT$tlsf..cli..export..convert..Arguments$GT$17h*
.text.*_ZN4core3ptr61drop_in_place$LT$tlsf_analysis..export..meaning..Sections$GT$17h*
.text.*_ZN4core3ptr62drop_in_place$LT$tlsf_analysis..eval..evaluator..Evaluator$GT$17h*
.text.*_ZN4core3ptr73drop_in_place$LT$clap_builder..builder..possible_value..PossibleValue$GT$17h*
.text.*_ZN4core3ptr98drop_in_place$LT$alloc..vec..Vec$LT$alloc..vec..Vec$LT$tlsf_analysis..formula..Formula$GT$$GT$$GT$17h*
.text.*_ZN4core5slice4sort8unstable7ipnsort17h*
.text.*_ZN4core5slice4sort8unstable9quicksort9quicksort17h*
.text.*_ZN4tlsf3cli6export3run17h*
.text.*_ZN56_$LT$smol_str..SmolStr$u20$as$u20$core..fmt..Display$GT$3fmt17h*
.text.*_ZN61_$LT$smol_str..SmolStrBuilder$u20$as$u20$core..fmt..Write$GT$9write_str17h*
.text.*_ZN73_$LT$P$u20$as$u20$clap_builder..builder..value_parser..AnyValueParser$GT$15possible_values17h*
.text.*_ZN79_$LT$tlsf_analysis..export..names..Naming$u20$as$u20$core..default..Default$GT$7default17h*
.text.*_ZN83_$LT$std..io..buffered..bufwriter..BufWriter$LT$W$GT$$u20$as$u20$std..io..Write$GT$5flush17h*
.text.*_ZN83_$LT$std..io..buffered..bufwriter..BufWriter$LT$W$GT$$u20$as$u20$std..io..Write$GT$5write17h*
.text.*_ZN83_$LT$tlsf..cli..export..Command$u20$as$u20$clap_builder..derive..FromArgMatches$GT$20from_arg_matches_mut17h*
.text.*_ZN84_$LT$tlsf..cli..export..convert..Arguments$u20$as$u20$clap_builder..derive..Args$GT$12augment_args17h*
.text.*_ZN84_$LT$tlsf..cli..export..convert..Mode$u20$as$u20$clap_builder..derive..ValueEnum$GT$17to_possible_value17h*
.text.*_ZN8smol_str14SmolStrBuilder6finish17h*
.text.*_ZN8smol_str14SmolStrBuilder8push_str17h*
.text.*_ZN91_$LT$clap_builder..builder..possible_value..PossibleValue$u20$as$u20$core..clone..Clone$GT$5clone17h*
.text.*_ZN9hashbrown3map28HashMap$LT$K$C$V$C$S$C$A$GT$12contains_key17h*
.text.*_ZN9hashbrown3raw21RawTable$LT$T$C$A$GT$14reserve_rehash28_$u7b$$u7b$closure$u7d$$u7d$17h*
)
} } INSERT BEFORE .text;
SECTIONS { .rodata.start : {
*libc.a:libc-start.o(.rodata) *libc.a:dl-load.o(.rodata) *(.rodata.cst* .rodata.str1.1)
} } INSERT BEFORE .gcc_except_table;

import { enumeratorEntry, functionEntry, objectEntry, signalEntry, userRecordEntry } from './dictionary-records.js';
import { STEP_MARK } from './format.js';
import { fixed } from './layout.js';
import type { Reader } from './reader.js';
import { assertionFailure, commandDone, commandStatus, peekData, queryData } from './reply-records.js';

export interface RecordType {
  name: string;
  read: Reader;
}

/** These two start a stream and set its dialect, so the decoder reads them itself. */
export const EMPTY_ID = 0;
export const TARGET_INFO_ID = 64;

export const USER_DICTIONARY_ID = 63;

const COUNTS = 'b:pool b:references';
const EVENT = 'Evt<Sig={signal},Pool={pool},Ref={references}>';
const QUEUED = `T S:signal O:object ${COUNTS}`;
const TIMER = 'O:timer O:active';
const TIMER_LINE = 'Obj={timer},AO={active}';
const PERIOD = `T ${TIMER} C:ticks C:interval R:rate`;
const PERIOD_LINE = `${TIMER_LINE},Tim={ticks},Int={interval}`;
const LIMITS = { minimum: 'Min={minimum}', margin: 'Mar={margin}' };

type Limit = keyof typeof LIMITS;

// Layouts that several records share, each a function of the tag that opens its line.
const action = (tag: string): Reader => fixed('O:object F:state', `${tag} Obj={object},State={state}`, STEP_MARK);
const segment = (tag: string): Reader =>
  fixed('O:object F:source F:target', `${tag} Obj={object},State={source}->{target}`, STEP_MARK);
const handling = (tag: string, time = 'T'): Reader =>
  fixed(`${time} S:signal O:object F:state`, `${tag} Obj={object},Sig={signal},State={state}`, STEP_MARK);
const transition = (tag: string): Reader =>
  fixed('T S:signal O:object F:source F:target', `${tag} Obj={object},Sig={signal},State={source}->{target}`);
const registration = (tag: string): Reader => fixed('T O:object b:priority', `${tag} Obj={object},Pri={priority}`);
const deferral = (tag: string): Reader =>
  fixed(`T O:object O:queue S:signal ${COUNTS}`, `${tag} Obj={object},Que={queue},${EVENT}`);
const subscription = (tag: string): Reader => fixed('T S:signal O:object', `${tag} Obj={object},Sig={signal}`);
const post = (tag: string, limit: Limit): Reader =>
  fixed(
    `T O:sender S:signal O:object ${COUNTS} Q:free Q:${limit}`,
    `${tag} Sdr={sender},Obj={object},${EVENT},Que<Free={free},${LIMITS[limit]}>`,
  );
const enqueue = (tag: string, limit: Limit): Reader =>
  fixed(`${QUEUED} Q:free Q:${limit}`, `${tag} Obj={object},${EVENT},Que<Free={free},${LIMITS[limit]}>`);
const dequeue = (tag: string): Reader => fixed(`${QUEUED} Q:free`, `${tag} Obj={object},${EVENT},Que<Free={free}>`);
const dequeueLast = (tag: string): Reader => fixed(QUEUED, `${tag} Obj={object},${EVENT}`);
const allocation = (tag: string): Reader => fixed('T E:size S:signal', `${tag} Sig={signal},Size={size}`);
const poolGet = (tag: string, limit: Limit): Reader =>
  fixed(`T O:object P:free P:${limit}`, `${tag} Obj={object},Free={free},${LIMITS[limit]}`);
const reference = (tag: string): Reader => fixed(`T S:signal ${COUNTS}`, `${tag} ${EVENT}`);
const period = (tag: string): Reader => fixed(PERIOD, `TE{rate}-${tag} ${PERIOD_LINE}`);
const critical = (tag: string): Reader => fixed('T b:nesting', `${tag} Nest={nesting}`);
const interrupt = (tag: string): Reader => fixed('T b:nesting b:priority', `${tag} Nest={nesting},Pri={priority}`);
const taskSwitch = (tag: string): Reader => fixed('T b:priority b:previous', `${tag} Pri={previous}->{priority}`);
const ceiling = (tag: string): Reader => fixed('T b:previous b:ceiling', `${tag} Ceil={previous}->{ceiling}`);
const ceilingMutex = (tag: string): Reader => fixed('T b:priority b:ceiling', `${tag} Pro={priority},Ceil={ceiling}`);
const semaphore = (tag: string): Reader =>
  fixed('T O:object b:thread b:count', `${tag} {object},Thr={thread},Cnt={count}`);
const mutex = (tag: string): Reader =>
  fixed('T O:object b:holder b:nesting', `${tag} {object},Hldr={holder},Nest={nesting}`);
const mutexBlock = (tag: string): Reader =>
  fixed('T O:object b:holder b:thread', `${tag} {object},Hldr={holder},Thr={thread}`);

/** A row with `before` holds for the versions below it, and comes ahead of the id's later meaning. */
const ROWS: [id: number, name: string, read: Reader, before?: number][] = [
  [1, 'QEP_STATE_ENTRY', action('St-Entry')],
  [2, 'QEP_STATE_EXIT', action('St-Exit ')],
  [3, 'QEP_STATE_INIT', segment('St-Init ')],
  [4, 'QEP_INIT_TRAN', fixed('T O:object F:state', 'Init===> Obj={object},State={state}')],
  [5, 'QEP_INTERN_TRAN', handling('=>Intern')],
  [6, 'QEP_TRAN', transition('===>Tran')],
  [7, 'QEP_IGNORED', handling('=>Ignore')],
  [8, 'QEP_DISPATCH', handling('Disp===>')],
  [9, 'QEP_UNHANDLED', handling('St-Unhnd', '')],
  [10, 'QF_ACTIVE_ADD', registration('AO-Add  '), 620],
  [10, 'QF_ACTIVE_DEFER', deferral('AO-Defer')],
  [11, 'QF_ACTIVE_REMOVE', registration('AO-Remov'), 620],
  [11, 'QF_ACTIVE_RECALL', deferral('AO-RCall')],
  [12, 'QF_ACTIVE_SUBSCRIBE', subscription('AO-Subsc')],
  [13, 'QF_ACTIVE_UNSUBSCRIBE', subscription('AO-Unsub')],
  [14, 'QF_ACTIVE_POST', post('AO-Post ', 'minimum')],
  [15, 'QF_ACTIVE_POST_LIFO', enqueue('AO-LIFO ', 'minimum')],
  [16, 'QF_ACTIVE_GET', dequeue('AO-Get  ')],
  [17, 'QF_ACTIVE_GET_LAST', dequeueLast('AO-GetL ')],
  [18, 'QF_EQUEUE_INIT', fixed('O:object Q:length', 'EQ-Init  Obj={object},Len={length}'), 620],
  [18, 'QF_ACTIVE_RECALL_ATTEMPT', fixed('T O:object O:queue', 'AO-RCllA Obj={object},Que={queue}')],
  [19, 'QF_EQUEUE_POST', enqueue('EQ-Post ', 'minimum')],
  // qspy leaves this one tag short.
  [20, 'QF_EQUEUE_POST_LIFO', enqueue('EQ-LIFO', 'minimum')],
  [21, 'QF_EQUEUE_GET', dequeue('EQ-Get  ')],
  [22, 'QF_EQUEUE_GET_LAST', dequeueLast('EQ-GetL ')],
  [23, 'QF_MPOOL_INIT', fixed('O:object P:blocks', 'MP-Init  Obj={object},Blocks={blocks}'), 620],
  [23, 'QF_NEW_ATTEMPT', allocation('QF-NewA ')],
  [24, 'QF_MPOOL_GET', poolGet('MP-Get  ', 'minimum')],
  [25, 'QF_MPOOL_PUT', fixed('T O:object P:free', 'MP-Put   Obj={object},Free={free}')],
  [26, 'QF_PUBLISH', fixed(`T O:sender S:signal ${COUNTS}`, `QF-Pub   Sdr={sender},${EVENT}`)],
  [27, 'QF_NEW_REF', reference('QF-NewRf')],
  [28, 'QF_NEW', allocation('QF-New  ')],
  [29, 'QF_GC_ATTEMPT', reference('QF-gcA  ')],
  [30, 'QF_GC', reference('QF-gc   ')],
  [31, 'QF_TICK', fixed('C:counter R:rate', 'Tick<{rate}>  Ctr={counter:10}')],
  [32, 'QF_TIMEEVT_ARM', period('Arm ')],
  [33, 'QF_TIMEEVT_AUTO_DISARM', fixed(`${TIMER} R:rate`, `TE{rate}-ADis ${TIMER_LINE}`)],
  [34, 'QF_TIMEEVT_DISARM_ATTEMPT', fixed(`T ${TIMER} R:rate`, `TE{rate}-DisA ${TIMER_LINE}`)],
  [35, 'QF_TIMEEVT_DISARM', period('Dis ')],
  // In the order that targets send. qspy 7.4.1 takes the last two bytes for each other.
  [36, 'QF_TIMEEVT_REARM', fixed(`${PERIOD} b:wasArmed`, `TE{rate}-Rarm ${PERIOD_LINE},Was={wasArmed}`)],
  [
    37,
    'QF_TIMEEVT_POST',
    fixed('T O:timer S:signal O:active R:rate', 'TE{rate}-Post Obj={timer},Sig={signal},AO={active}'),
  ],
  [38, 'QF_TIMEEVT_CTR', period('Ctr '), 620],
  [38, 'QF_DELETE_REF', reference('QF-DelRf')],
  [39, 'QF_CRIT_ENTRY', critical('QF-CritE')],
  [40, 'QF_CRIT_EXIT', critical('QF-CritX')],
  [41, 'QF_ISR_ENTRY', interrupt('QF-IsrE ')],
  [42, 'QF_ISR_EXIT', interrupt('QF-IsrX ')],
  [45, 'QF_ACTIVE_POST_ATTEMPT', post('AO-PostA', 'margin')],
  [46, 'QF_EQUEUE_POST_ATTEMPT', enqueue('EQ-PostA', 'margin')],
  [47, 'QF_MPOOL_GET_ATTEMPT', poolGet('MP-GetA ', 'margin')],
  [48, 'MUTEX_LOCK', ceilingMutex('Mtx-Lock'), 710],
  [48, 'SCHED_PREEMPT', taskSwitch('Sch-Pre ')],
  [49, 'MUTEX_UNLOCK', ceilingMutex('Mtx-Unlk'), 710],
  [49, 'SCHED_RESTORE', taskSwitch('Sch-Rest')],
  [50, 'QK_MUTEX_LOCK', ceiling('Sch-Lock'), 562],
  [50, 'SCHED_LOCK', ceiling('Sch-Lock')],
  [51, 'QK_MUTEX_UNLOCK', ceiling('Sch-Unlk'), 562],
  [51, 'SCHED_UNLOCK', ceiling('Sch-Unlk')],
  [52, 'QK_SCHEDULE', taskSwitch('Sch-Next'), 500],
  [52, 'SCHED_NEXT', taskSwitch('Sch-Next')],
  [53, 'SCHED_IDLE', fixed('T b:previous', 'Sch-Idle Pri={previous}->0')],
  [54, 'SCHED_RESUME', fixed('T b:priority b:previous', 'Sch-Rsme Prio={previous}->{priority}'), 720],
  [54, 'ENUM_DICT', enumeratorEntry],
  [55, 'QEP_TRAN_HIST', segment('St-Hist ')],
  [56, 'QEP_TRAN_EP', segment('St-EP   ')],
  [57, 'QEP_TRAN_XP', segment('St-XP   ')],
  [58, 'TEST_PAUSED', fixed('', 'TstPause')],
  [59, 'TEST_PROBE_GET', fixed('T F:function w:data', 'TstProbe Fun={function},Data={data}')],
  [60, 'SIG_DICT', signalEntry],
  [61, 'OBJ_DICT', objectEntry],
  [62, 'FUN_DICT', functionEntry],
  [USER_DICTIONARY_ID, 'USR_DICT', userRecordEntry],
  [65, 'TARGET_DONE', commandDone],
  [66, 'RX_STATUS', commandStatus],
  [67, 'QUERY_DATA', queryData],
  [68, 'PEEK_DATA', peekData],
  [69, 'ASSERT_FAIL', assertionFailure],
  [70, 'QF_RUN', fixed('', 'QF_RUN')],
  [71, 'SEM_TAKE', semaphore('Sem-Take')],
  [72, 'SEM_BLOCK', semaphore('Sem-Blk ')],
  [73, 'SEM_SIGNAL', semaphore('Sem-Sgnl')],
  [74, 'SEM_BLOCK_ATTEMPT', semaphore('Sem-BlkA')],
  [75, 'MTX_LOCK', mutex('Mtx-Lock')],
  [76, 'MTX_BLOCK', mutexBlock('Mtx-Blk ')],
  [77, 'MTX_UNLOCK', mutex('Mtx-Unlk')],
  [78, 'MTX_LOCK_ATTEMPT', mutex('Mtx-LckA')],
  [79, 'MTX_BLOCK_ATTEMPT', mutexBlock('Mtx-BlkA')],
  [80, 'MTX_UNLOCK_ATTEMPT', mutex('Mtx-UlkA')],
];

const MEANINGS_BY_ID: (RecordType & { before: number })[][] = [];
for (const [id, name, read, before = Number.POSITIVE_INFINITY] of ROWS) {
  MEANINGS_BY_ID[id] ??= [];
  MEANINGS_BY_ID[id].push({ name, read, before });
}

export function predefinedRecord(id: number, version: number): RecordType | undefined {
  return MEANINGS_BY_ID[id]?.find(({ before }) => version < before);
}
